"""Whether an offered fact is the labelled one. No model and no synonym takes part."""

import re

from leap_jax.reading.inflection import ED, IRREGULAR

_CONTRACTIONS = {
    r"\b(can't|cannot)": "can not",
    r"\bwon't": "will not",
    r"n't\b": " not",
    r"'(m|re)\b": " are",
    r"'ve\b": " have",
    r"'ll\b": " will",
    r"\b(it|he|she|that|there)'s\b": r"\1 is",
}
_ONE_PERSON = {
    "i": "you",
    "me": "you",
    "my": "your",
    "mine": "yours",
    "myself": "yourself",
    "am": "are",
    "was": "were",
}
_ARTICLES_AND_DO = frozenset("a an the do does did".split())
_PRESENT = {form: lemma for (lemma, ending), form in IRREGULAR.items() if ending == ED}
_PRESENT |= {"is": "are", "were": "are", "has": "have"}


def words(fact: str) -> list[str]:
    """The words in order, apart from case, punctuation, contractions, and "I" for "you"."""
    text = fact.lower().replace("’", "'")
    for short, whole in _CONTRACTIONS.items():
        text = re.sub(short, whole, text)
    found = re.findall(r"(?<!\w)-?\d+(?:[.,]\d+)*|\w+(?:'s)?|[£$€%]", text)
    return [_ONE_PERSON.get(word, word) for word in found]


def stems(fact: str) -> list[str]:
    """`words`, apart also from articles, "do", and the endings of plurals and simple tenses."""
    kept = (_PRESENT.get(word, word) for word in words(fact) if word not in _ARTICLES_AND_DO)
    return [re.sub(r"(?<=[a-z]{2})(ies|ied|y|es|ed|e|s)$", "", word) for word in kept]
