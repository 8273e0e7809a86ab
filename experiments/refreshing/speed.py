"""The figures of docs/performance.md."""

from collections.abc import Mapping

from experiments.refreshing.pages import NOT_MEASURED, Block, Results, table
from experiments.refreshing.records import Figures


def _part(results: Results, name: str) -> Figures | None:
    figures = results.get(name)
    return figures and figures[name]


def _spread(figure: Mapping[str, float], digits: int = 1, unit: str = " s") -> str:
    median, least, most = (f"{figure[name]:.{digits}f}" for name in ("median", "min", "max"))
    return f"{median}{unit} ({least} to {most})"


def in_use(results: Results) -> str:
    def timing(title: str, part: str, name: str, digits: int = 1) -> list[str]:
        figures = _part(results, part)
        return [title, f"`{part}`", _spread(figures[name], digits) if figures else NOT_MEASURED]

    memory = _part(results, "memory")
    peaks = [f"{peak:.2f} GB" for peak in memory["peak_gigabytes"].values()] if memory else []
    cached = "`leap prove` in a new process, with its [cache](usage.md#cache) filled"
    return table(
        [
            ["Measure", "Part", "Figure"],
            timing("One PrOntoQA 5-hop problem, warm, over 30 problems", "latency", "seconds", 2),
            timing(cached, "startup", "later_seconds"),
            timing("The same with an empty cache", "startup", "first_seconds"),
            [
                "Peak memory after 50 goals and after 500, as the bounded caches fill",
                "`memory`",
                " and ".join(peaks) or NOT_MEASURED,
            ],
        ]
    )


def decoding(results: Results) -> str:
    sides = {"jax": "JAX", "ctranslate2": "CTranslate2", "torch": "PyTorch"}
    figures = _part(results, "decoding")
    cells = [_spread(figures[f"{side}_seconds"], 2) for side in sides] if figures else []
    return table([list(sides.values()), cells])


BLOCKS: dict[str, Block] = {block.__name__: block for block in (in_use, decoding)}
