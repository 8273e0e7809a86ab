"""Deep theories for testing planning, in which most steps that can be taken lead nowhere."""

import itertools
import random

from leap_jax.lessons.english.formulas import (
    Clause,
    Literal,
    Predicate,
    X,
    about,
    closed,
    join,
    negate,
)
from leap_jax.lessons.english.phrases import Phrasebook
from leap_jax.lessons.english.predicates import Inventor
from leap_jax.proof import Problem, Verdict
from leap_jax.reading.lexicon import Lexicon


def dead_end_problems(lexicon: Lexicon, count: int, seed: str = "test") -> list[Problem]:
    """`count` problems, each proved or refuted, in words that `seed` picks from `lexicon`."""
    inventor = Inventor(Phrasebook(lexicon), random.Random(f"dead ends {seed}"))
    return [_problem(inventor) for _ in range(count)]


def _problem(inventor: Inventor) -> Problem:
    """A chain of 6 to 9 rules. Branches leave it and come back by a condition that is not met."""
    rng, subject, senses = inventor.rng, inventor.person(), set[str]()

    def fresh() -> Literal:
        while {word := inventor.word("adjective"), inventor.book.opposite(word)} & senses:
            pass
        senses.update({word, *inventor.book.synonyms(word)})
        return Literal(subject, Predicate(word, "be", word))

    chain = [fresh() for _ in range(rng.randint(7, 10))]
    rules: list[Clause] = [join("if", *link) for link in itertools.pairwise(chain)]
    for start in chain[:-2]:
        branch = [start, *(fresh() for _ in range(rng.randint(1, 3)))]
        rules += [join("if", *link) for link in itertools.pairwise(branch)]
        rules.append(join("if", join("and", branch[-1], fresh()), rng.choice(chain[-2:])))
    theory = [chain[0], *(closed(about(rule, subject, X)) for rule in rules)]
    rng.shuffle(theory)
    goal, verdict = rng.choice(((chain[-1], Verdict.PROVED), (negate(chain[-1]), Verdict.REFUTED)))
    say = inventor.grammar.plain
    return Problem(tuple(map(say, theory)), (say(goal),), verdict)
