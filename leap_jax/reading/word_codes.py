"""How a token id carries what is known of a content word.

From the low bits up, an id holds the word's class, its place among its synonyms, which side of an
opposition it is on, and its concept. A number's id grows with its value instead. The networks can
therefore see synonyms, opposites and the order of numbers by comparing ids.
"""

import enum

CLASSES, VARIANTS = 32, 16
SENSE = CLASSES * VARIANTS  # ids that agree after dividing by this are synonyms
CONCEPT = 2 * SENSE  # and by this, synonyms or opposites; smaller ids are function words
CONCEPTS = 2**31 // CONCEPT


class WordClass(enum.IntEnum):
    """A pair such as NOUN_VERB names the commoner use first."""

    UNKNOWN = 0
    NUMBER = enum.auto()
    CODE = enum.auto()  # has digits, but no value that we can order
    SYMBOL = enum.auto()
    LETTER = enum.auto()
    NOUN = enum.auto()
    VERB = enum.auto()
    ADJECTIVE = enum.auto()
    ADVERB = enum.auto()
    NOUN_VERB = enum.auto()
    VERB_NOUN = enum.auto()
    NOUN_ADJECTIVE = enum.auto()
    ADJECTIVE_NOUN = enum.auto()
    ADJECTIVE_VERB = enum.auto()
    PLACE = enum.auto()
    MALE = enum.auto()
    FEMALE = enum.auto()
    COMPLEMENT = enum.auto()  # "unmarried": true exactly when its opposite is false
    PRIVATIVE = enum.auto()  # "former", "fake"
    ATTITUDE = enum.auto()  # "believe", "claim"
    HEDGE = enum.auto()  # "probably", "usually"
    EMPHASIS = enum.auto()  # "certainly"
    CONNECTIVE = enum.auto()  # "therefore"
    GROUP = enum.auto()  # "category"


def word_code(word_class: int, concept: int, side: int = 0, variant: int = 0) -> int:
    return concept * CONCEPT + side * SENSE + variant * CLASSES + word_class


def number_code(cents: int) -> int | None:
    """Exact and in order: hundredths to 10,000, units to 50 million, then thousands."""
    start, floor = CONCEPT // CLASSES, 0
    for step, ceiling in ((1, 10**6), (100, 5 * 10**9), (10**5, 10**12)):
        if cents < ceiling:
            rank = start + (cents - floor) // step
            return None if cents % step else rank * CLASSES + WordClass.NUMBER
        start, floor = start + (ceiling - floor) // step, ceiling
    return None
