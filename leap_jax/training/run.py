"""Runs the stages of a training run and writes its checkpoint."""

import dataclasses
from collections.abc import Collection
from pathlib import Path

import jax

from leap_jax import checkpoint as checkpoints
from leap_jax._assembly import options_without
from leap_jax._system import storage
from leap_jax._system.devices import wait_for_all_processes
from leap_jax.checkpoint import BASELINE_ROLES, ROLES, Checkpoint
from leap_jax.errors import InputError
from leap_jax.lessons.wordnet import build_lexicon
from leap_jax.reading.lexicon import Lexicon
from leap_jax.reading.normal_form import fold
from leap_jax.slm.config import DeducerConfig, SelectorConfig
from leap_jax.slm.inputs import Layout
from leap_jax.slm.lexical_tokenizer import LexicalTokenizer
from leap_jax.slm.model import Builder, Config, Model
from leap_jax.slm.starter import starter_configs
from leap_jax.slm.word_tokenizer import WordTokenizer
from leap_jax.training import tasks
from leap_jax.training.calibration import calibrate
from leap_jax.training.corpus import ENGLISH, Corpus, parse_mixture
from leap_jax.training.guidance import learn_guides
from leap_jax.training.loop import Trainer, fit
from leap_jax.training.refinement import refine
from leap_jax.training.self_training import write_checked_proofs
from leap_jax.training.settings import Settings


def train(settings: Settings, only: Collection[str] = ()) -> None:
    """`only` trains just those models and writes no checkpoint, for running them side by side."""
    _check(settings, only)
    directories = {name: _claim(settings, name) for name in only or settings.stages}
    checkpoint, corpus = _start(settings)
    if settings.slot_selector:
        checkpoint.models["selector"] = _slot_selector(checkpoint, settings)
    for role in ROLES:
        if role in directories:
            _train_model(role, checkpoint.models[role], corpus, settings, directories[role])
    if only:
        return
    if checkpoint.reading and {*ROLES, "refine", "self_train"} & directories.keys():
        checkpoint.reading = checkpoint.reading.for_other_models()
    checkpoint.options |= settings.options
    if "refine" in directories:
        refine(checkpoint, corpus, settings, directories["refine"])
    if "self_train" in directories:
        _self_train(checkpoint, corpus, settings, directories["self_train"])
    if "guides" in directories:
        checkpoint.guides = learn_guides(checkpoint, corpus, settings, directories["guides"])
    if "calibrate" in directories:
        checkpoint.options |= calibrate(checkpoint, corpus, settings, directories["calibrate"])
    for role in BASELINE_ROLES:
        if role in directories:
            checkpoint.models[role] = _start_baseline(role, checkpoint, settings)
            checker = checkpoint.models["fact_checker"] if role == "unifier" else None
            _train_model(
                role, checkpoint.models[role], corpus, settings, directories[role], checker
            )
    if jax.process_index() == 0:
        checkpoints.save(settings.output_dir, checkpoint)
    wait_for_all_processes("checkpoint written")


def _check(settings: Settings, only: Collection[str]) -> None:
    if not set(only) <= set(ROLES) & set(settings.stages):
        raise InputError(f"--only takes those of {', '.join(ROLES)} that --stages lists")
    if "unifier" in settings.stages and "fact_checker" not in settings.stages:
        raise InputError("the stage unifier needs the stage fact_checker")
    if settings.slot_selector and settings.t5:
        raise InputError("--t5 has the paper's selector already, so it takes no --slot_selector")
    if settings.t5 and (settings.init_checkpoint or not settings.deberta):
        raise InputError("give both --t5 and --deberta, or --init_checkpoint, or none of them")
    if settings.deberta and not (settings.t5 or settings.init_checkpoint):
        raise InputError("--deberta needs --t5, or an --init_checkpoint whose verifier it replaces")
    if not (settings.t5 or settings.init_checkpoint):
        if settings.tune != "all" or not set(ROLES) <= set(settings.stages):
            raise InputError(
                f"training from nothing needs --tune=all and the stages {','.join(ROLES)}"
            )
    elif settings.t5 and not {"selector", "deducer"} <= set(settings.stages):
        raise InputError("training on --t5 needs the stages selector and deducer")


def _claim(settings: Settings, stage: str) -> Path:
    """The stage's folder, which holds either nothing or work done with these same settings."""
    directory = settings.output_dir / "training" / stage
    record = settings.of_stage(stage)
    for name, _ in parse_mixture(settings.stages[stage].data):
        if Path(name).is_file():
            record[f"contents of {name}"] = storage.file_digest(Path(name))
    storage.claim(
        directory / "settings.json", record, fresh=not any(directory.rglob("progress.json"))
    )
    return directory


def _start(settings: Settings) -> tuple[Checkpoint, Corpus]:
    def corpus(from_nothing: bool, lexicon: Lexicon | None = None) -> Corpus:
        return Corpus(
            data_dir=settings.data_dir,
            seed=settings.seed,
            from_nothing=from_nothing,
            train_fraction=settings.train_fraction,
            shuffle_premises=settings.shuffle_premises,
            encoding=settings.encoding,
            lexicon=lexicon,
            phrases=tuple(settings.phrases or ()),
        )

    if settings.init_checkpoint:
        name = settings.init_checkpoint
        loaded = checkpoints.restore(checkpoints.locate(None if name == "starter" else name))
        if settings.deberta:
            _replace_verifier(loaded, settings.deberta, settings.seed)
        selector = loaded.models["selector"]
        lexicon = getattr(selector.tokenizer, "lexicon", None)
        return loaded, corpus(selector.config.pretrained is None, lexicon)
    data = corpus(settings.t5 is None)
    configs: list[Config]
    if settings.t5 and settings.deberta:
        builder = Builder()
        prompted = builder.prompted_configs(
            settings.t5,
            settings.deberta,
            prompt_length=settings.prompt_length,
            slots=settings.slots,
        )
        configs = [*prompted]
    else:
        entries = [entry for role in ROLES for entry in settings.stages[role].data]
        tokenizer: WordTokenizer
        if ENGLISH in dict(parse_mixture(entries)):
            wordnet = settings.wordnet_dir
            lexicon = (
                build_lexicon(Path(wordnet), data.real_sentences())
                if wordnet
                else checkpoints.starter_lexicon()
            )
            tokenizer, data = LexicalTokenizer.from_lexicon(lexicon), corpus(True, lexicon)
        else:
            tokenizer = WordTokenizer.learn(map(fold, data.sentences(entries)))
        builder = Builder(tokenizer)
        configs = [*starter_configs(tokenizer, width=settings.width, layers=settings.layers)]
    models = {
        role: builder.fresh(config, len(ROLES) * settings.seed + number)
        for number, (role, config) in enumerate(zip(ROLES, configs, strict=True))
    }
    return Checkpoint(models, {}), data


def _replace_verifier(checkpoint: Checkpoint, name: str, seed: int) -> None:
    """Puts a frozen NLI model in its place, and drops what was fitted to the old one."""
    builder = Builder()
    checkpoint.models["verifier"] = builder.fresh(builder.verifier_config(name), seed)
    checkpoint.options = options_without(checkpoint.options, {"verifier"})
    checkpoint.reading = checkpoint.reading and checkpoint.reading.for_other_models()


def _slot_selector(checkpoint: Checkpoint, settings: Settings) -> Model:
    """The paper's selector, on a copy of the deducer's T5."""
    deducer = checkpoint.models["deducer"]
    config = SelectorConfig(
        backbone=deducer.config_of(DeducerConfig).backbone,
        pretrained=deducer.config.pretrained,
        prompt_length=settings.prompt_length,
        slots=settings.slots,
    )
    selector = Builder(deducer.tokenizer).fresh(config, settings.seed)
    shared = (name for name in deducer.owned if name.startswith("backbone."))
    selector.update({name: deducer.network.parameters[name] for name in shared})
    return selector


def _self_train(
    checkpoint: Checkpoint, corpus: Corpus, settings: Settings, directory: Path
) -> None:
    """Tunes the selector and deducer on the search's own proofs that the verifier passes."""
    proofs = write_checked_proofs(checkpoint, corpus, settings, directory)
    lessons = (f"{ENGLISH}:3",) if corpus.lexicon else ()  # they keep a starter from forgetting
    for role in ("selector", "deducer"):
        stage = dataclasses.replace(settings.stages["self_train"], data=(*lessons, str(proofs)))
        own = dataclasses.replace(settings, stages={role: stage})
        _train_model(role, checkpoint.models[role], corpus, own, directory / role)


def _start_baseline(role: str, checkpoint: Checkpoint, settings: Settings) -> Model:
    """A copy of the deducer or the verifier, which learns its new job."""
    original = checkpoint.models[BASELINE_ROLES[role]]
    if BASELINE_ROLES[role] == "verifier" and not original.config.prompt_length:
        return original.with_prompt("prompt", settings.verifier_prompt_length, settings.seed)
    return original.copy()


def _train_model(
    role: str,
    model: Model,
    corpus: Corpus,
    settings: Settings,
    directory: Path,
    checker: Model | None = None,
) -> None:
    stage, layout, config = settings.stages[role], Layout(model.tokenizer), model.config
    if config.pretrained and role == "verifier":
        raise InputError("a pretrained verifier is tuned by the stage refine, not verifier")
    trainable = model.trainable(prompts_only=settings.tune == "prompts")
    if not trainable:
        raise InputError(f"this {role} has no soft prompt to tune; use --tune=all")
    task: tasks.Task
    if isinstance(config, SelectorConfig):
        task = tasks.LinkTask(layout) if config.links else tasks.SlotTask(layout, config.slots)
    elif isinstance(config, DeducerConfig):
        task = tasks.DeductionTask(layout, config)
    elif checker:
        task = tasks.UnificationTask(layout, config.backbone.labels, checker.network)
    else:
        task = tasks.JudgementTask(layout, config.backbone.labels)
    batches = corpus.batches(role, stage.data, stage.schedule.batch_size)
    trainer = Trainer(
        model.network, task, trainable, stage.schedule, checker and checker.network.parameters
    )
    model.update(
        fit(trainer, batches, corpus.dev(role, stage.data, settings.dev_examples), directory)
    )
