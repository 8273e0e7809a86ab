"""The figures of docs/performance.md."""

from collections.abc import Mapping

from experiments.refreshing.pages import NOT_MEASURED, Block, Results, row, table
from experiments.refreshing.records import Figures

_LIBRARIES = {
    "jax": "JAX",
    "torch": "PyTorch",
    "onnxruntime": "ONNX Runtime",
    "transformers": "transformers",
    "ctranslate2": "CTranslate2",
}
_SETS = {"cases": "real passages", "proofwriter": "from ProofWriter"}
_SIDES = ("jax", "torch", "python")


def _part(results: Results, name: str) -> Figures | None:
    figures = results.get(name)
    return figures and figures[name]


def _spread(figure: Mapping[str, float], digits: int = 1, unit: str = " s") -> str:
    median, least, most = (f"{figure[name]:.{digits}f}" for name in ("median", "min", "max"))
    return f"{median}{unit} ({least} to {most})"


def _ratio(figure: Mapping[str, float]) -> str:
    return _spread(figure, 2, "")


def machine(results: Results) -> str:
    figures = results.get("latency")
    if not figures:
        return NOT_MEASURED
    own, versions = figures["machine"], figures["versions"]
    found = [f"{title} {versions[name]}" for name, title in _LIBRARIES.items() if name in versions]
    return f"Measured on {own['cores']} cores ({own['processor']}), with {', '.join(found)}."


def in_use(results: Results) -> str:
    return table(
        [
            ["Measure", "Figure"],
            row(
                "One PrOntoQA 5-hop problem, warm, over 30 problems (`latency`)",
                _part(results, "latency"),
                lambda own: [_spread(own["seconds"], 2)],
            ),
            row(
                "Peak memory after 50 goals and after 500, as the bounded caches fill (`memory`)",
                _part(results, "memory"),
                lambda own: [" and ".join(f"{x:.2f} GB" for x in own["peak_gigabytes"].values())],
            ),
        ]
    )


def startup(results: Results) -> str:
    figures = _part(results, "startup")
    if not figures:
        return NOT_MEASURED
    runs = {
        "Three statements, with the cache filled: the warm start": figures["warm_start"],
        "The same with an empty cache": figures["first_proof"],
    }
    for name, own in figures["later_inputs"].items():
        runs[f"Next input: {name.replace('_', ' ')}"] = own
    rows = [[n, _spread(own["seconds"]), _ratio(own["over_warm_start"])] for n, own in runs.items()]
    page = figures["page"]
    return (
        table([["`leap prove` in a new process", "Time", "Over the warm start"], *rows])
        + f"\n\nWith an empty cache, `leap serve` is ready after {page['ready_seconds']:.1f} s. It "
        f"then answers the page's first example, which it has\nalready run, in "
        f"{page['first_example_seconds']:.2f} s, and a new policy page in "
        f"{page['own_input_seconds']:.2f} s."
    )


def shipped_search(results: Results) -> str:
    figures = _part(results, "shipped_search")
    if not figures:
        return NOT_MEASURED
    rows = [["Problems", "Asked", "JAX", "PyTorch", "Python, in both", "PyTorch over JAX"]]
    rows += [
        [
            f"{own['problems']} {_SETS[name]}",
            manner.replace("_", " "),
            *(f"{own[f'{side}_seconds_a_goal']['median']:.3f}" for side in _SIDES),
            _ratio(own["speedup"]),
        ]
        for name, manners in figures["sets"].items()
        for manner, own in manners.items()
    ]
    setups = "; ".join(f"`{call}` {setup}" for call, setup in figures["torch_setups"].items())
    return f"{table(rows)}\n\nPyTorch was fastest with: {setups}."


def reading(results: Results) -> str:
    figures = _part(results, "reading")
    if not figures:
        return NOT_MEASURED
    titles = {
        "jax": "The encoder in JAX",
        "onnx": f"The encoder in ONNX Runtime ({figures['ways']['onnx']})",
        "torch": f"The encoder in PyTorch ({figures['ways']['torch']})",
        "reading": "Our whole reading: word pieces, the encoder, the decoder and the score",
    }
    return table(
        [
            [f"{figures['sentences']:,} sentences of {figures['pieces']:,} word pieces", "Figure"],
            *([title, _spread(figures[f"{name}_seconds"], 2)] for name, title in titles.items()),
            ["The faster rival's encoder over ours", _ratio(figures["speedup"])],
        ]
    )


def books(results: Results) -> str:
    figures = _part(results, "books")
    if not figures:
        return NOT_MEASURED
    sizes, planned = figures["sizes"], figures["rollouts"]
    rows = [["Mean seconds", "900 statements", "9,000 statements", "Ratio"]]
    for kind in ("new_book", "further_question"):
        means = [f"{sizes[kind][f'seconds_at_{size}']['mean']:.2f}" for size in (900, 9000)]
        rows.append([f"A {kind.replace('_', ' ')}", *means, sizes[kind]["large_over_small"]])
    return (
        f"{table(rows)}\n\nOf these {sizes['questions']} answers, {sizes['right']} are right. With "
        "planning on books of 300 statements, the search with jitted roll-outs\n"
        f"takes {_ratio(planned['jit_over_host'])} times as long as with host ones."
    )


def decoding(results: Results) -> str:
    sides = {"jax": "JAX", "ctranslate2": "CTranslate2", "torch": "PyTorch"}
    figures = _part(results, "decoding")
    cells = [_spread(figures[f"{side}_seconds"], 2) for side in sides] if figures else []
    return table([list(sides.values()), cells])


BLOCKS: dict[str, Block] = {
    block.__name__: block
    for block in (machine, in_use, startup, shipped_search, reading, books, decoding)
}
