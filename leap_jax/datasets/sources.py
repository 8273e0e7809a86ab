"""Where each public data set is published, in which version, and under which licence."""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from leap_jax.datasets import conversions
from leap_jax.datasets.conversions import DEPTHS, Conversion


class Download(NamedTuple):
    url: str
    files: dict[str, str]  # our path -> the end of the archive member's name; "" if no archive
    convert: Callable[[str], str] = str
    sha256: str = ""  # of what `url` serves
    git_blob: str = ""  # Git's own digest of it, in place of `sha256`


class Part(NamedTuple):
    url: str
    member: str = ""
    sha256: str = ""
    git_blob: str = ""


class Build(NamedTuple):
    """Our files that are made from several published ones, or that split one."""

    parts: tuple[Part, ...]
    files: tuple[str, ...]
    convert: Conversion


_CHECKSUMS = json.loads(Path(__file__).with_name("checksums.json").read_text("utf-8"))


def _part(url: str, member: str = "") -> Part:
    return Part(url, member, **_CHECKSUMS[url])


def _download(url: str, files: dict[str, str], convert: Callable[[str], str] = str) -> Download:
    return Download(url, files, convert, **_CHECKSUMS[url])


def _github(repository: str, revision: str, path: str) -> str:
    return f"https://raw.githubusercontent.com/{repository}/{revision}/{quote(path)}"


def _english(name: str, *splits: str) -> tuple[str, ...]:
    return tuple(f"english/{name}/{split}.jsonl" for split in splits)


def _axioms(folder: str, revision: str, first_order: str, propositional: str) -> tuple[Part, ...]:
    return tuple(
        _part(
            _github(
                "Mihir3009/LogicBench",
                revision,
                f"data/{folder}/{logic}/{name}/data_instances.json",
            )
        )
        for logic, names in (
            ("first_order_logic", first_order),
            ("propositional_logic", propositional),
        )
        for name in sorted(names.split())
    )


def _nli(text: str, columns: tuple[str, ...] = ("sentence1", "sentence2", "gold_label")) -> str:
    rows = (json.loads(line) for line in text.splitlines())
    pairs = ([row[column] for column in columns] for row in rows)
    fields = ("premise", "hypothesis", "label")
    return "".join(
        json.dumps(dict(zip(fields, p, strict=True))) + "\n" for p in pairs if p[2] != "-"
    )


def _scitail(text: str) -> str:
    """Its "neutral" covers contradictions too."""
    return _nli(text).replace('"label": "neutral"', '"label": "non-entailment"')


_TREES = "data/public_dataset/entailment_trees_emnlp2021_data_v2/dataset"
_TREE_FILES = [f"task_{n}/{split}.jsonl" for n in (1, 2) for split in ("train", "dev", "test")]
_LOGIC_LM = ("teacherpeterpan/Logic-LLM", "d29f1e5e7203e8826cb9c41ba3003e43dc0b9d34")
_PRONTOQA = _github(
    "asaparov/prontoqa", "0a6412b6fddf46324a1cb96e066dd7b3d89b87d6", "model_outputs_v1.zip"
)
_FOLIO = ("Yale-LILY/FOLIO", "5d7bb84c7edab3fb358e057d2807f19cf5cf5e2d")
_AVICENNA = (
    "ZeinabAghahadi/Syllogistic-Commonsense-Reasoning",
    "1c1519e1559bf99303d0dcf4b68b63640241f98c",
)
_AXIOMS = "bidirectional_dilemma disjunctive_syllogism hypothetical_syllogism modus_tollens"
_FIRST_ORDER = f"{_AXIOMS} modus_ponens universal_instantiation"
_PROPOSITIONAL = f"{_AXIOMS} commutation material_implication"
# Copies that others keep of three sets. They hold exactly the rows behind our figures.
_GENERICS = ("ExO94/GenericsKbApp", "94f139f314e25c3418b2fdeee1126053cfea7120")
_PROVERQA = ("AI4SS/Logic-Agent", "9e60358dafbc6b29183420be169c693bf10d3460")
_SEMEVAL = ("Ujjwal-ismyname/semeval_2026_task_11", "1582ec9300ce9b3d8e5e30a16e4b5953d8546a4c")

DATASETS: dict[str, list[Download]] = {
    "entailmentbank": [
        _download(
            _github(
                "allenai/entailment_bank",
                "daac2fdb7ab52ec3ef8f2953f59288c1edd7c2f0",
                f"{_TREES}/{name}",
            ),
            {f"entailmentbank/{name}": ""},
        )
        for name in _TREE_FILES
    ],
    "qasc": [
        _download(
            "https://ai2-public-datasets.s3.amazonaws.com/qasc/qasc_dataset.tar.gz",
            {"qasc/train.jsonl": "/train.jsonl", "qasc/dev.jsonl": "/dev.jsonl"},
        )
    ],
    "logic_lm": [
        _download(
            _github(*_LOGIC_LM, "data/ProntoQA/dev.json"), {"prontoqa/logic_lm_5hop.json": ""}
        ),
        _download(
            _github(*_LOGIC_LM, "data/ProofWriter/dev.json"), {"proofwriter/logic_lm_dev.json": ""}
        ),
    ],
    "nli": [
        _download(
            "https://nlp.stanford.edu/projects/snli/snli_1.0.zip",
            {f"nli/snli_{split}.jsonl": f"/snli_1.0_{split}.jsonl" for split in ("dev", "test")},
            _nli,
        ),
        _download(
            "https://cims.nyu.edu/~sbowman/multinli/multinli_1.0.zip",
            {
                f"nli/mnli_dev_{kind}.jsonl": f"/multinli_1.0_dev_{kind}.jsonl"
                for kind in ("matched", "mismatched")
            },
            _nli,
        ),
        _download(
            "https://ai2-public-datasets.s3.amazonaws.com/scitail/SciTailV1.1.zip",
            {
                f"nli/scitail_{split}.jsonl": f"snli_format/scitail_1.0_{split}.txt"
                for split in ("dev", "test")
            },
            _scitail,
        ),
        _download(
            "https://huggingface.co/datasets/alisawuffles/WANLI/resolve/"
            "61c95318fd71c55b6ba355d76253254615f387ec/test.jsonl",
            {"nli/wanli_test.jsonl": ""},
            functools.partial(_nli, columns=("premise", "hypothesis", "gold")),
        ),
    ],
}

BUILDS: dict[str, list[Build]] = {
    "prontoqa": [
        Build(
            tuple(_part(_PRONTOQA, f"gpt_textdavinci002_{depth}hop.log") for depth in DEPTHS),
            tuple(
                f"prontoqa/{depth}hop_{use}.json"
                for depth in DEPTHS
                for use in ("test", "demonstrations")
            ),
            conversions.prontoqa,
        )
    ],
    "sentences": [
        Build(
            (_part(_github(*_GENERICS, "GenericsKB.txt")),),
            ("sentences/genericskb_50k.tsv",),
            conversions.generics,
        )
    ],
    "proverqa": [
        Build(
            tuple(
                _part(_github(*_PROVERQA, f"data/ProverQA/{name}.json"))
                for name in ("easy", "medium", "dev")  # "dev" is the hard group
            ),
            _english("proverqa", "dev", "test"),
            conversions.proverqa,
        )
    ],
    "neubaroco": [
        Build(
            (
                _part(
                    _github(
                        "kmineshima/NeuBAROCO",
                        "f1c581aa5943977317750bd53e34508d4eaf549f",
                        "acl2024/NeuBAROCO_NLI.tsv",
                    )
                ),
            ),
            _english("neubaroco", "dev", "test"),
            conversions.neubaroco,
        )
    ],
    "semeval": [
        Build(
            (_part(_github(*_SEMEVAL, "train_data/subtask 1/train_data.json")),),
            _english("semeval", "dev", "test"),
            conversions.semeval,
        )
    ],
    "folio": [
        Build(
            (
                _part(_github(*_FOLIO, "data/v0.0/folio-train.jsonl")),
                _part(_github(*_FOLIO, "data/v0.0/folio-validation.jsonl")),
            ),
            _english("folio", "train", "dev", "test"),
            conversions.folio,
        )
    ],
    "logicbench": [
        Build(
            _axioms(
                "LogicBench(Aug)",
                "98f921a1a5864b0cd1fd8a1d7b69bdf6a35a25a0",
                f"{_FIRST_ORDER} constructive_dillema destructive_dillema existential_instantiation",
                f"{_PROPOSITIONAL} constructive_dillema destructive_dillema",
            ),
            _english("logicbench", "train"),
            conversions.logicbench_train,
        ),
        Build(
            _axioms(
                "LogicBench(Eval)/BQA",
                "ef0de0447bf135d1e7605ae1b40228b8ca69cceb",
                f"{_FIRST_ORDER} constructive_dilemma destructive_dilemma existential_generalization",
                f"{_PROPOSITIONAL} constructive_dilemma destructive_dilemma",
            ),
            _english("logicbench", "dev", "test"),
            conversions.logicbench_evaluation,
        ),
    ],
    "avicenna": [
        Build(
            tuple(
                _part(_github(*_AVICENNA, f"Data/Avicenna_{split}.csv"))
                for split in ("Train", "Test")
            ),
            _english("avicenna", "train", "test"),
            conversions.avicenna,
        )
    ],
    "med": [
        Build(
            (
                _part(
                    _github(
                        "verypluming/MED", "860ba36ce95ecba9f1ebe348d3d8cf1b3cba435a", "MED.tsv"
                    )
                ),
            ),
            _english("pairs", "med"),
            conversions.med,
        )
    ],
}

LICENCES = {
    "entailmentbank": "Dalvi et al. 2021; its repository is under Apache-2.0",
    "qasc": "Khot et al. 2020; CC BY",
    "logic_lm": "Pan et al. 2023, MIT; PrOntoQA is Apache-2.0, and ProofWriter said to be CC BY 4.0",
    "nli": "SNLI: Bowman et al. 2015, CC BY-SA 4.0. MNLI: Williams et al. 2018, OANC and CC. "
    "SciTail: Khot et al. 2018, Apache-2.0. WANLI: Liu et al. 2022, CC BY 4.0",
    "prontoqa": "Saparov and He 2023; Apache-2.0",
    "sentences": "GenericsKB, Bhakthavatsalam et al. 2020; CC BY 4.0",
    "proverqa": "Qi et al. 2025; for research use only",
    "neubaroco": "Ando et al. 2023 and Ozeki et al. 2024; CC BY 4.0",
    "semeval": "SemEval-2026 Task 11, Valentino et al.; no licence is stated",
    "folio": "Han et al. 2022; CC BY-SA 4.0",
    "logicbench": "Parmar et al. 2024; MIT",
    "avicenna": "Aghahadi and Talebpour 2022; Apache-2.0",
    "med": "Yanaka et al. 2019; CC BY-SA 4.0",
}
