"""Lays roll-outs out for the jitted planning step in `walking.py`, and reads its results back."""

import collections
import dataclasses
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from leap_jax._legacy.paths import old_names
from leap_jax._system.devices import Tree, on_cpu
from leap_jax._system.iteration import chunks
from leap_jax.models.linking import Sentences
from leap_jax.search.interfaces import Deduction, Premises, Rollout, State
from leap_jax.search.memo import Rankings, ranking_limit, trim
from leap_jax.search.options import SearchOptions
from leap_jax.search.rollout import Walk
from leap_jax.slm.batching import Runner
from leap_jax.slm.config import DeducerConfig, SelectorConfig
from leap_jax.slm.deducer import PromptedDeducer
from leap_jax.slm.inputs import Layout, bucket, fine_bucket, pad
from leap_jax.slm.known import KnownDeductions as KnownDeductions
from leap_jax.slm.model import Model
from leap_jax.slm.networks import DeducerNetwork, LinkNetwork, SlotNetwork
from leap_jax.slm.ranking import Ranking, score_floor, to_selections
from leap_jax.slm.selectors import LinkingSelector
from leap_jax.slm.walking import NOTHING, UNTRIED, Pool, Readings, Sizes, Walker, Walks

__getattr__ = old_names(__name__)
_MOST_WALKS = 16  # of one problem in one call
_PLACES, _KEPT_POOLS = 96, 128


@dataclasses.dataclass
class _Problem:
    """What the host keeps of a pool between calls."""

    texts: list[str]  # by place
    places: int = _PLACES
    length: int = 0
    readings: Tree = None


class _Job(NamedTuple):
    problem: _Problem
    own: Sequence[Walk]
    sizes: Sizes
    pool: Pool
    walks: Walks


class JittedPlanner:
    def __init__(
        self,
        selector: Model,
        deducer: Model,
        decoder: PromptedDeducer,
        runner: Runner,
        options: SearchOptions,
        linker: LinkingSelector | None = None,
    ) -> None:
        """The links that the search's own `linker` has already are not computed again."""
        self._linker = linker
        tokenizer, config = deducer.tokenizer, deducer.config_of(DeducerConfig)
        self._links = selector.config_of(SelectorConfig).links
        # Reading again costs an accelerator less than carrying the readings to and fro.
        self._keeps_readings = bool(self._links) and on_cpu() and options.cache_size > 0
        # An accelerator takes all of a step's roll-outs at the price of one, and a CPU does not.
        self.prunes = on_cpu()
        self._dtype = jnp.dtype(options.dtype)

        def plan(
            selecting: SlotNetwork | LinkNetwork,
            deducing: DeducerNetwork,
            batch: Tree,
            sizes: Sizes,
        ) -> Tree:
            pool, readings, walks = batch
            if readings is None and self._links:
                readings = self._blank_readings(sizes, len(pool.ids))
            walker = Walker(selecting, deducing, tokenizer, options, sizes)
            pool, readings, trail = walker.walk_and_rank(pool, readings, walks)
            return tuple(jax.tree.leaves((trail, pool, readings if self._keeps_readings else None)))

        self.deducer = KnownDeductions(decoder, options.cache_size // 8)
        self.rankings = Rankings()
        self._layout, self._decoder = Layout(tokenizer), decoder
        self._runner, self._options = runner, options
        self._floor = score_floor(options.min_selection if self._links else 0)
        # With pruning, few roll-outs come at once.
        wave = max(options.buffer_size, options.selections) if self.prunes else _MOST_WALKS
        self._walks = min(wave, _MOST_WALKS)
        self._problems: collections.OrderedDict[Premises, _Problem] = collections.OrderedDict()
        # A copying deducer seldom writes more than it read; a longer deduction is drawn again.
        self._shortest = 32 if config.copy_head else config.max_length + 1
        # A large model reads all its weights for each token, so it wants many rows.
        large = config.pretrained is not None
        self._rows, self._cpu_problems = runner.rows(16 if large else 1), 4 if large else 1
        closed_over = (
            options.avoid_repeats,
            options.min_selection,
            options.top_statements,
            options.length_penalty,
        )
        settings = (
            selector.config,
            config,
            tokenizer.end_id,
            tokenizer.stop_ids,
            closed_over,
            self._keeps_readings,
        )
        self._plan = runner.compile(plan, selector.network, decoder.network, settings=settings)

    def forget(self) -> None:
        self._problems.clear()
        self.deducer.by_first.clear()
        self.rankings.clear()

    def roll_out(self, rollouts: Sequence[Rollout]) -> list[tuple[str, ...]]:
        walks = [self._replay(Walk(*rollout)) for rollout in rollouts]
        groups: dict[Premises, list[Walk]] = collections.defaultdict(list)
        for walk in (walk for walk in walks if walk.steps):
            groups[walk.state.goal, *walk.state.statements[:1]].append(walk)
        waiting = {key: list(chunks(own, self._walks)) for key, own in groups.items()}
        problems = {key: self._problems.pop(key, _Problem([key[0]])) for key in groups}
        while waiting := {key: left for key, left in waiting.items() if left}:
            jobs = [self._job(problems[key], left[0]) for key, left in waiting.items()]
            context = max(job.sizes.context for job in jobs)  # so that they share a call
            jobs = [job._replace(sizes=job.sizes._replace(context=context)) for job in jobs]
            rows = self._runner.map(
                self._plan, jobs, lambda job: job.sizes, self._collate, cpu_rows=self._cpu_problems
            )
            for left, job, row in zip(waiting.values(), jobs, rows, strict=True):
                if self._absorb(job, *row):
                    left.pop(0)
        if self._keeps_readings:
            self._problems.update(problems)
            trim(self._problems, _KEPT_POOLS)
        return [walk.deductions for walk in walks]

    def _replay(self, walk: Walk) -> Walk:
        """Takes the steps that are known already."""
        while walk.steps:
            if walk.premises and (known := self.deducer.get(walk.premises)):
                walk.conclude(known.text, self._options)
            elif not walk.premises and walk.state in self.rankings:
                walk.choose(self.rankings[walk.state], self._options)
            else:
                break
        return walk

    def _job(self, problem: _Problem, own: Sequence[Walk]) -> _Job:
        needed = dict.fromkeys(text for walk in own for text in walk.state.statements)
        room = sum(walk.steps for walk in own)
        longest = max(len(self._layout.statement(text)) for text in (problem.texts[0], *needed))
        length = max(problem.length, fine_bucket(self._shortest))
        length = length if longest < length else 1 << longest.bit_length()
        added = needed.keys() - problem.texts[1:]
        if length != problem.length or len(problem.texts) + len(added) + room > problem.places:
            problem.texts, problem.readings, problem.length = problem.texts[:1], None, length
            problem.places = max(problem.places, bucket(1 + len(needed) + room))
        place = {text: n for n, text in reversed(list(enumerate(problem.texts))) if n}
        for text in needed:
            if text not in place:
                place[text] = len(problem.texts)
                problem.texts.append(text)
        table = self._table(problem, place, problem.places - room)
        steps = max(self._options.rollout_depth + 1, *(walk.steps for walk in own))
        context = 0 if self._links else bucket((steps - 1) * length + max(map(self._context, own)))
        # Repeated deductions take a node each, but one place.
        nodes = 1 + steps + max(len(walk.state.statements) for walk in own)
        nodes = max(problem.places if self._links else 64, bucket(nodes))
        sizes = Sizes(problem.places, length, nodes, steps, context, self._rows)
        rows = [self._layout.statement(text) for text in problem.texts]
        ids = pad(rows + [[]] * (problem.places - len(rows)), length)
        arrays: Tree = ids, np.int32(len(rows)), table, np.zeros(table.shape, np.float32), np.False_
        if self._linker and self._keeps_readings:
            self._add_known_links(problem, sizes, own[0].state, place)
        return _Job(problem, own, sizes, Pool(*arrays), _walks(own, place, self._walks, nodes))

    def _add_known_links(
        self, problem: _Problem, sizes: Sizes, state: State, place: dict[str, int]
    ) -> None:
        assert self._linker
        sentences, links, linked = problem.readings or self._blank_readings(sizes)
        known = self._linker.known_links((state.goal, *state.statements))
        own = [0, *map(place.__getitem__, state.statements)][: len(known)]
        if own and not linked[block := np.ix_(own, own)].all():
            links, linked = np.array(links), np.array(linked)
            links[block], linked[block] = known, True
        problem.readings = Readings(sentences, links, linked)

    def _context(self, walk: Walk) -> int:
        texts = (walk.state.goal, *walk.state.statements)
        return 1 + sum(len(self._layout.statement(text)) + 1 for text in texts)

    def _table(self, problem: _Problem, place: dict[str, int], limit: int) -> np.ndarray:
        """The known deductions among the pool's statements, whose results join it if they fit."""
        table = np.full((problem.places, problem.places), UNTRIED, np.int32)
        for first in itertools.islice(problem.texts, 1, None):
            for second, (_, text) in self.deducer.by_first.get(first, {}).items():
                if second not in place:
                    continue
                fits = (
                    len(problem.texts) < limit
                    and len(self._layout.statement(text)) < problem.length
                )
                if text and text not in place and fits:
                    place[text] = len(problem.texts)
                    problem.texts.append(text)
                table[place[first], place[second]] = place.get(text, UNTRIED) if text else NOTHING
        return table

    def _collate(self, jobs: list[_Job], sizes: Sizes) -> Tree:
        def arrays(number: int, job: _Job) -> Tree:
            readings = job.problem.readings
            if readings is None and self._keeps_readings:
                readings = self._blank_readings(sizes)
            is_padding = number and job is jobs[0]
            return job.pool, readings, job.walks._replace(steps=job.walks.steps * (not is_padding))

        rows = itertools.starmap(arrays, enumerate(jobs))
        return jax.tree.map(lambda *each: np.stack(each) if each[1:] else each[0][None], *rows)

    def _blank_readings(self, sizes: Sizes, *problems: int) -> Readings:
        assert self._links
        zeros, lead = (jnp.zeros if problems else np.zeros), (*problems, sizes.places)
        arrays: Tree = (
            zeros((*lead, sizes.length), np.int32),
            zeros((*lead, sizes.length, 2 * self._links.token_width), self._dtype),
            zeros((*lead, sizes.places, self._links.link_width), np.float32),
            zeros((*lead, sizes.places), bool),
        )
        return Readings(Sentences(*arrays[:2]), *arrays[2:])

    def _absorb(self, job: _Job, added: np.ndarray, *arrays: Tree) -> bool:
        """Gives the job's walks their deductions; False if it must run again with more room."""
        problem, (ranked, scores, pairs) = job.problem, arrays[:3]
        pool, kept = Pool(*arrays[3:8]), arrays[8:]
        if pool.overflow:
            problem.texts, problem.readings = problem.texts[:1], None
            problem.length *= 2
            return False
        texts, faithful = problem.texts, True
        texts += [""] * (int(pool.used) - len(texts))
        decoded = np.argwhere(pool.table != job.pool.table).tolist()
        # A deduction's words are spelled from its premises, which have earlier places.
        for first, second in sorted(decoded, key=lambda pair: (max(pair), pair)):
            place = int(pool.table[first, second])
            if place != NOTHING and not texts[place]:
                ids = np.asarray(pool.ids[place])
                texts[place] = self._decoder.text(ids, (texts[first], texts[second]))
                faithful &= self._layout.statement(texts[place]) == ids[ids != 0].tolist()
            text = texts[place] if place != NOTHING else ""
            self.deducer.add(
                texts[first], texts[second], Deduction(float(pool.scores[first, second]), text)
            )
        problem.readings = Readings(Sentences(*kept[:2]), *kept[2:]) if kept and faithful else None
        problem.texts = texts if faithful else texts[:1]
        for row, walk in enumerate(job.own):
            order = job.walks.order[row, : len(walk.state.statements) + 1].tolist()
            for step, place in enumerate(added[row].tolist()):
                if faithful and ranked[row, step]:
                    self._share(
                        problem, walk.state, order, Ranking(scores[row, step], pairs[row, step])
                    )
                if place != NOTHING and texts[place]:
                    order.append(place)
                    walk.append(texts[place])
        return True

    def _share(self, problem: _Problem, state: State, order: list[int], ranking: Tree) -> None:
        """Tells the search's selector what the step found out about `state`."""
        self.rankings[state] = to_selections(ranking.scores, ranking.pairs, self._floor)
        trim(self.rankings, ranking_limit(self._options.cache_size))
        if self._linker and problem.readings:
            links = np.asarray(problem.readings.links)[np.ix_(order, order)]
            self._linker.keep_links((state.goal, *state.statements), links)


def _walks(walks: Sequence[Walk], place: dict[str, int], rows: int, nodes: int) -> Walks:
    order, chosen = np.zeros((rows, nodes), np.int32), np.full((rows, 2), -1, np.int32)
    spent, (count, steps) = np.zeros((rows, nodes, nodes), bool), np.zeros((2, rows), np.int32)
    for row, walk in enumerate(walks):
        statements = walk.state.statements
        index = {text: number for number, text in enumerate(statements)}
        count[row], steps[row] = len(statements), walk.steps
        order[row, 1 : len(statements) + 1] = [place[text] for text in statements]
        chosen[row] = [index[text] for text in walk.premises] or -1
        for premises in walk.spent:
            if premises <= index.keys():
                ends = sorted(index[text] for text in premises)
                spent[row, ends[0], ends[-1]] = True
    arrays: Tree = order, count, spent, chosen, steps
    return Walks(*arrays)
