"""The reader's encoder in ONNX Runtime, built from its fused operators for transformers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import onnxruntime
from onnx import TensorProto, helper, numpy_helper

from leap_jax.models._clause_networks import EncoderConfig, Rows, count_layers
from leap_jax.models.layers import MASKED

_FUSED = "com.microsoft"
_WHOLE_NUMBERS = ("positions", "sides", "features", "distances", "window")


class _Graph:
    def __init__(self, parameters: Mapping[str, np.ndarray], config: EncoderConfig) -> None:
        self.nodes: list[Any] = []
        self.constants: list[Any] = []
        self._parameters, self._config = parameters, config
        self._epsilon = config.as_bert().norm_epsilon
        self._scale = (config.width // config.heads * (3 if config.reach else 1)) ** -0.5

    def add(self, kind: str, *inputs: str | np.ndarray, **attributes: Any) -> str:
        """Adds an operator, whose inputs are names or constants. Returns its output's name."""
        names = [each if isinstance(each, str) else self._constant(each) for each in inputs]
        self.nodes.append(helper.make_node(kind, names, [f"n{len(self.nodes)}"], **attributes))
        return str(self.nodes[-1].output[0])

    def encoder(self) -> str:
        add, x = self.add, "embeddings"
        if not self._config.reach:
            x = add("Add", x, add("Gather", *self._own("absolute_positions"), "positions"))
        x = self._norm("embedding_norm", x, add("Gather", *self._own("token_types"), "sides"))
        features = add("Gather", *self._own("features"), "features")
        x = add("Add", x, add("ReduceSum", features, np.array([2]), keepdims=0))
        for index in range(count_layers(self._parameters)):
            x = self._layer(index, x)
        return x

    def _constant(self, array: np.ndarray) -> str:
        self.constants.append(numpy_helper.from_array(array, f"c{len(self.constants)}"))
        return str(self.constants[-1].name)

    def _own(self, *names: str) -> list[np.ndarray]:
        return [self._parameters[f"encoder.{name}"] for name in names]

    def _norm(self, name: str, x: str, y: str, *bias: np.ndarray) -> str:
        own = (*self._own(f"{name}.scale", f"{name}.bias"), *bias)
        return self.add("SkipLayerNormalization", x, y, *own, domain=_FUSED, epsilon=self._epsilon)

    def _layer(self, index: int, x: str) -> str:
        def product(name: str, x: str) -> tuple[str, np.ndarray]:
            """With the bias, which the next operator adds."""
            kernel, bias = self._own(f"{layer}.{name}.kernel", f"{layer}.{name}.bias")
            return add("MatMul", x, kernel), bias

        add, layer = self.add, f"layers.{index}"
        queries, keys, values = (add("Add", *product(n, x)) for n in ("query", "key", "value"))
        bias = self._relative_bias(index, queries, keys) if self._config.reach else "bias"
        settings = {"domain": _FUSED, "num_heads": self._config.heads, "scale": self._scale}
        attended = add("MultiHeadAttention", queries, keys, values, "", "", bias, **settings)
        x = self._norm(f"{layer}.attention_norm", x, *product("attention_output", attended))
        hidden = add("BiasGelu", *product("up", x), domain=_FUSED)
        return self._norm(f"{layer}.output_norm", x, *product("down", hidden))

    def _relative_bias(self, index: int, queries: str, keys: str) -> str:
        add, heads, terms = self.add, self._config.heads, []
        tables = self._scale * self._own("relative_positions")[0][index]
        # With its table reversed, the keys' term takes the same distances as the queries'.
        for x, table in ((queries, tables[0]), (keys, tables[1, ::-1])):
            table = table.reshape(len(table), heads, -1).transpose(1, 2, 0)
            x = add("Transpose", add("Reshape", x, np.array([0, 0, heads, -1])), perm=[0, 2, 1, 3])
            scores = add("MatMul", x, add("Gather", np.ascontiguousarray(table), "window", axis=2))
            terms.append(add("GatherElements", scores, "distances", axis=3))
        by_key = add("Transpose", terms[1], perm=[0, 1, 3, 2])
        return add("Add", add("Add", terms[0], by_key), "bias")


class OnnxEncoder:
    def __init__(
        self, parameters: Mapping[str, np.ndarray], config: EncoderConfig, threads: int
    ) -> None:
        graph, self._config = _Graph(parameters, config), config
        output = helper.make_tensor_value_info(graph.encoder(), TensorProto.FLOAT, None)
        used = {name for node in graph.nodes for name in node.input}
        kinds = dict.fromkeys(("embeddings", "bias"), TensorProto.FLOAT)
        kinds |= {name: TensorProto.INT32 for name in _WHOLE_NUMBERS if name in used}
        inputs = [helper.make_tensor_value_info(name, kind, None) for name, kind in kinds.items()]
        model = helper.make_model(
            helper.make_graph(graph.nodes, "encoder", inputs, [output], graph.constants),
            opset_imports=[helper.make_opsetid("", 17), helper.make_opsetid(_FUSED, 1)],
            ir_version=8,
        )
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads
        # Idle threads would otherwise go on spinning during the next contender's turn.
        options.add_session_config_entry("session.force_spinning_stop", "1")
        self._session = onnxruntime.InferenceSession(
            model.SerializeToString(), options, providers=["CPUExecutionProvider"]
        )
        self._inputs = list(kinds)

    def __call__(self, rows: Rows) -> np.ndarray:
        """States [rows, length, width], for one text to a row."""
        (count, length), reach = rows.texts.shape, self._config.reach
        place, near = np.arange(length, dtype=np.int32), min(reach, length - 1)
        distances = (place[:, None] - place).clip(-near, near) + near
        padding = np.where(rows.texts > 0, 0, MASKED).astype(np.float32)[:, None, None]
        given = rows._asdict() | {
            "bias": padding if reach else np.broadcast_to(padding, (count, 1, length, length)),
            "distances": np.broadcast_to(distances, (count, self._config.heads, length, length)),
            "window": np.arange(reach - near, reach + near + 1, dtype=np.int32),
        }
        feed = {name: np.ascontiguousarray(given[name]) for name in self._inputs}
        return np.asarray(self._session.run(None, feed)[0])
