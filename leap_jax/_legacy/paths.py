"""The one table of old module paths. An old path gives the very module that now has its code."""

import functools
import importlib
import importlib.abc
import importlib.util
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType

# (old folder, new folder): the modules that moved and kept their names.
_MOVED = {
    ("", "_system"): "devices iteration journal limits locations storage unpacked",
    ("", "questions"): "exploration replies",
    ("", "reading"): "intake word_codes",
    ("data", "datasets"): (
        "conversions download fingerprints first_order outside perturbations public sources"
    ),
    ("data", "documents"): "benchmarks entailmentbank lists problems rows text_files theory_text",
    ("data", "lessons"): "examples real_lessons wordnet",
    ("data.curriculum", "_legacy.curriculum"): (
        "audit inference lessons logic near_misses theories vocabulary wording world"
    ),
    ("data.curriculum", "lessons"): "words",
    ("data.english", "lessons.english"): (
        "dead_ends deduction formulas grammar inferences lessons making near_misses notation "
        "oracle patterns phrases phrasing predicates prefix_form quantities relations sampling "
        "selections tangles templates worlds writer"
    ),
    ("search", "questions"): "answers conflicts forward gaps",
    ("search", "search.additions"): "checks closing givens guides ledger repeats retrieval",
    ("text", "documents"): "markup",
    ("text", "reading"): "comparisons coverage inflection lexicon normal_form questions word_lists",
}
_RENAMED = {"assembly": "_assembly", "llm.assembly": "_assembly", "provenance": "_provenance"}
# A name that left a module which is still there: the module that has it now.
_MOVED_NAMES = {
    "leap_jax.search.algorithm.plan": "leap_jax.search.additions._scoring",
    "leap_jax.slm.planning.Board": "leap_jax._legacy.records",
    "leap_jax.slm.planning.Shape": "leap_jax._legacy.records",
}
_DISSOLVED = {"leap_jax.data", "leap_jax.data.curriculum", "leap_jax.data.english", "leap_jax.text"}


def _path(*parts: str) -> str:
    return ".".join(filter(None, ("leap_jax", *parts)))


NEW_PATHS = {_path(old): _path(new) for old, new in _RENAMED.items()} | {
    _path(old, name): _path(new, name)
    for (old, new), names in _MOVED.items()
    for name in names.split()
}


def old_attribute(module: str, name: str) -> object:
    """What `module.name` was in a release."""
    path = f"{module}.{name}"
    if path in NEW_PATHS or path in _DISSOLVED:
        return importlib.import_module(path)
    if path in _MOVED_NAMES:
        return getattr(importlib.import_module(_MOVED_NAMES[path]), name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def old_names(module: str) -> Callable[[str], object]:
    """The `__getattr__` of a module or a folder that has lost something."""
    return functools.partial(old_attribute, module)


class _OldPaths(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name in NEW_PATHS or name in _DISSOLVED:
            return ModuleSpec(name, self, is_package=name in _DISSOLVED)
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if name in _DISSOLVED:
            vars(module)["__getattr__"] = old_names(name)
        else:
            # An import gives whatever it finds here afterwards; the real module is left untouched.
            sys.modules[name] = importlib.import_module(NEW_PATHS[name])

    def get_code(self, name: str) -> CodeType | None:
        """What `python -m` runs."""
        spec = importlib.util.find_spec(NEW_PATHS[name])
        assert spec and isinstance(spec.loader, importlib.abc.InspectLoader)
        return spec.loader.get_code(spec.name)


def install() -> None:
    """Goes first, or a folder left behind by an upgrade would pass for an empty package."""
    sys.meta_path.insert(0, _OldPaths())
