"""A clause's normal form, in which contractions, person and "do" make no difference."""

import functools
import re
from typing import NamedTuple

from leap_jax.reading._words import lower_words, plain_marks, without_s
from leap_jax.reading.inflection import S, inflect
from leap_jax.reading.word_lists import STRONG_VERBS, groups

MODALS = frozenset("can could may might must shall should will would".split())
BE = frozenset("is are am was were".split())
AUXILIARIES = MODALS | BE | {"do", "does", "did", "has", "have", "had"}
NEGATIONS = frozenset("not no never neither nor nobody nothing none without".split())
# Words that say nothing of what a clause is about.
FUNCTION_WORDS = (
    AUXILIARIES
    | NEGATIONS
    | set(
        """a an the be been being 's of to in on at for by with from as and or that this these
        those it its there also any all x y you your we our us they their them he his him she her
        who which still already""".split()
    )
)
ADVERBS = frozenset(
    "also still already always never usually often only just then now sometimes ever".split()
)
_EXPANSIONS = {
    "can't": ("can", "not"),
    "cannot": ("can", "not"),
    "won't": ("will", "not"),
    "shan't": ("shall", "not"),
    "'re": ("are",),
    "'m": ("am",),
    "'ve": ("have",),
    "'ll": ("will",),
}
_HOSTS_OF_IS = frozenset("it he she there that who what".split())
_SECOND_PERSON = {"me": "you", "my": "your", "mine": "yours", "myself": "yourself"}
_MONTH = r"(?:Jan|Febr)uary|March|April|May|June|July|August|(?:Septem|Octo|Novem|Decem)ber"
# "I" after a capitalised word is a numeral, as in "Schedule I", unless that is a day or a month.
_FIRST_PERSON = re.compile(
    rf"(?P<numeral>(?<=\w )(?!(?:\w+day|{_MONTH}) )"
    r"[A-Z][a-z]+ I\b(?!'| (?:am|have|was|can|will|do)\b))"
    r"|\b(?P<i>[Ii])(?P<verb>'m| am| was)?\b(?![-./)])"
    r"|\b(?P<other>[Mm]y(?:self)?|[Mm]e|(?<!\ba )(?<!the )(?<!coal )mine)\b(?!-)"
)
_YOU = re.compile(
    r"(?i)(?P<subject>^you\b|(?<=, )you\b|\byou(?='| (?:are|were|have|had|can|will|must|do|did)\b)"
    + "".join(
        rf"|(?<=\b{word} )you\b" for word in "if when that and but before after where".split()
    )
    + r")|\byou\b"
)
_REPORTS = re.compile(r"(?i:the )?\w+ [a-z]+(s|ed) (the |[A-Z])")
_LEMMAS = {form: lemma for lemma, *forms in groups(STRONG_VERBS) for form in forms}
# Before "not", these make the negation something other than the denial of the rest.
_QUANTIFIERS = frozenset(
    """some someone something somebody a an many most few several all every each everyone any
    sometimes often usually either both if when unless least only no none nobody half certain
    one two three four five six seven eight nine ten""".split()
)
_CONTRARIES_ONLY = frozenset("must should may shall or and because but if when unless".split())
# Wherever one of these stands, a clause and its negation may both hold.
_WEAKENING = frozenset("some sometimes often several many might".split())
_KIND = "<kind>"  # marks a claim about a whole kind, as in "swans are white"
_AGREEING = {"an": "a", "are": "is", "am": "is", "were": "was", "have": "has", "do": "does"}
_COMMON_OPENINGS = (FUNCTION_WORDS - MODALS - {"x", "y"}) | {"if", "either", "my", "every", "some"}
_LOGICAL = frozenset(
    """if when whenever unless only every each all any no some most everyone everything anyone
    anything someone something nobody nothing whoever whatever either neither or x""".split()
)
_PLURAL_SUBJECTS = frozenset(("you", "we", "they"))


class Form(NamedTuple):
    words: tuple[str, ...]  # without the main verb's "not"
    negated: bool

    def opposite(self) -> "Form":
        return Form(self.words, not self.negated)

    @property
    def is_two_valued(self) -> bool:
        """Whether it or its opposite must hold; "must go" and "must not go" may both be false."""
        is_generic = self.words[:1] == (_KIND,)
        return _CONTRARIES_ONLY.isdisjoint(self.words) and not is_generic


def second_person(text: str) -> str:
    """The user's "I" as the "you" of the rules. Beside "I", "you" is the rules' "we"."""

    def change(found: re.Match[str]) -> str:
        if found["numeral"]:
            return found[0]
        if found["other"]:
            return _SECOND_PERSON[found["other"].lower()]
        return "you" + {"'m": " are", " am": " are", " was": " were", None: ""}[found["verb"]]

    text = plain_marks(text)
    return _FIRST_PERSON.sub(change, addressed_to_us(text) if is_first_person(text) else text)


def is_first_person(text: str) -> bool:
    return any(not found["numeral"] for found in _FIRST_PERSON.finditer(text))


def addressed_to_us(text: str) -> str:
    """A user's "you" as the "we" of those who wrote the rules."""
    text = re.sub(r"\b[Yy]our(s?)\b", r"our\1", text)
    return _YOU.sub(lambda found: "we" if found["subject"] else "us", text)


def first_person(text: str) -> str:
    """A clause about the rules' "you", as the user would say it."""
    text = _YOU.sub(lambda found: "I" if found["subject"] else "me", text)
    changes = {"i are": "I am", "i're": "I'm", "i were": "I was", "i aren't": "I'm not"}
    changes |= {theirs: own for own, theirs in _SECOND_PERSON.items() if own != "me"}
    pattern = rf"(?i)\b({'|'.join(changes)})\b"
    return re.sub(pattern, lambda found: changes[found[0].lower()], text)


@functools.lru_cache(1 << 15)
def spelt_out(clause: str) -> tuple[str, ...]:
    """Lower-case words, in the second person, with contractions written out."""
    words: list[str] = []
    found = lower_words(second_person(clause).rstrip(".!? "))
    for word, following in zip(found, [*found[1:], ""], strict=False):
        if word in _EXPANSIONS:
            words += _EXPANSIONS[word]
        elif word.endswith("n't"):
            words += word[:-3], "not"
        elif word == "'s" and words and words[-1] in _HOSTS_OF_IS:
            words.append("has" if following in ("been", "got", "had") else "is")
        elif word not in ('"', "'") or (word == "'" and words[-1:] and words[-1].endswith("s")):
            words.append(word)
    return tuple(words)


@functools.lru_cache(1 << 15)
def normal_form(clause: str) -> Form:
    words = [word for word in spelt_out(clause) if word not in (",", "'")]
    at = next((n for n, word in enumerate(words) if word in AUXILIARIES), 0)
    negated = bool(at) and _denies_the_rest(words, at, clause)
    is_generic = at == 1 and words[1] in ("are", "were") and without_s(words[0]) != words[0]
    if negated:
        del words[at + 1]
        if words[at] in ("do", "does") and at + 1 < len(words):
            verb = words[at + 1]
            words[at : at + 2] = [inflect(verb, S) if words[at] == "does" else verb]
    plain = (_AGREEING.get(word, word) for word in words if word != "also")
    return Form((*[_KIND] * is_generic, *plain), negated)


def _denies_the_rest(words: list[str], auxiliary: int, clause: str) -> bool:
    subject, after = words[:auxiliary], words[auxiliary + 1 :]
    is_partial = subject[0][0].isdigit() or not _QUANTIFIERS.isdisjoint(subject)
    is_partial |= not _WEAKENING.isdisjoint(words)
    # In "Bob knows Ann is not ill" and "Ann is not tall or Bob is rich", it denies only a part.
    is_partial |= bool(_REPORTS.match(clause)) or (
        "or" in after and not AUXILIARIES.isdisjoint(after[after.index("or") :])
    )
    is_negated = after[:1] == ["not"] and after[1:2] != ["only"]
    return is_negated and not is_partial and _is_simple_subject(subject)


def _is_simple_subject(words: list[str]) -> bool:
    """Whether the auxiliary after these words is likely the main clause's."""
    if words[0] in (*_PLURAL_SUBJECTS, "he", "she", "it", "there"):
        return len(words) == 1 or ADVERBS.issuperset(words[1:])
    embedding = {"that", "who", "which", "and", "or", *_PLURAL_SUBJECTS, "he", "she", "it"}
    return len(words) <= 5 and embedding.isdisjoint(words[1:])


@functools.lru_cache(1 << 15)
def stem(word: str) -> str:
    """Shared by a word's forms, and now and then by other words, so only a hint."""
    if word in BE or word in ("been", "being"):
        return "be"
    word = _LEMMAS.get(word) or without_s(word)
    if (bare := re.sub(r"(ed|ing)$", "", word)) != word and re.search(r"[aeiouy].|.[oy]", bare):
        word = word if word.endswith("eed") and len(word) < 6 else bare
    word = re.sub(r"(?<=..)e+$", "", word)
    return re.sub(r"y$", "i", re.sub(r"([a-z])\1$", r"\1", word))


@functools.lru_cache(1 << 15)
def content(clause: str) -> frozenset[str]:
    """The stems of the words that say what a clause is about."""
    return frozenset(content_in_order(clause))


@functools.lru_cache(1 << 15)
def content_in_order(clause: str) -> tuple[str, ...]:
    return tuple(stem(w) for w in spelt_out(clause) if w not in FUNCTION_WORDS and w[-1].isalnum())


def is_past_tense(word: str) -> bool:
    """By its form alone, so a participle counts too."""
    return word in (*_LEMMAS, "was", "were", "had", "did") or bool(re.search(r"[^e]ed$", word))


def root(word: str) -> str:
    """A stem less its "un-", which opposites share."""
    return word[2:] if word.startswith("un") and len(word) > 5 else word


def negate(clause: str) -> str:
    """The clause's denial in English."""
    form, words = normal_form(clause), clause.split()
    # To deny a permission is to forbid.
    is_permission = bool(re.search(r"\bmay (?!be\b|have\b|need\b|not\b)", clause))
    plain = Form(tuple(w for w in form.words if not (is_permission and w == "may")), False)
    for at in range(min(len(words), 7) * plain.is_two_valued):
        for change in _without_not(words[at]) if form.negated else _with_not(words, at):
            text = " ".join([*words[:at], *change, *words[at + 1 :]])
            if form.negated:
                text = re.sub(r"\bdoes (\w+)", lambda found: inflect(found[1], S), text, count=1)
                text = re.sub(r"\bdo (?=\w)", "", text, count=1)
            if normal_form(text) == form.opposite():
                return text.replace("can not", "cannot")
    return f"it is not the case that {uncapitalised(clause)}"


def is_plain_fact(text: str) -> bool:
    """Whether no word in it makes a rule, a choice or a statement about a class."""
    return _LOGICAL.isdisjoint(spelt_out(text))


def uncapitalised(text: str) -> str:
    """Without a capital that only opens a sentence, as far as its first word tells."""
    first = text.partition(" ")[0]
    is_common = first[:1].lower() + first[1:] in _COMMON_OPENINGS
    return text[:1].lower() + text[1:] if is_common else text


def _without_not(word: str) -> list[list[str]]:
    rest = [each for each in spelt_out(word) if each != "not"]
    return [rest] if len(rest) < len(spelt_out(word)) else []


def _with_not(words: list[str], at: int) -> list[list[str]]:
    """The ways to negate the word at this place, should it be the main verb."""
    word, following = words[at], "".join(words[at + 1 : at + 2])
    is_perfect = following in (*_LEMMAS, *ADVERBS, "been", "had") or following.endswith("ed")
    if word in ("has", "have") and not is_perfect:
        return [["does" if word == "has" else "do", "not", "have"]]
    if " ".join(words[:at]).lower() in (*_PLURAL_SUBJECTS, "i"):
        return [[word, "not"], ["do", "not", word]]
    # In "the new rules apply", a noun ends in -s.
    may_be_plural = at > 1 and words[0].lower() == "the" and following not in {"", *FUNCTION_WORDS}
    is_singular = without_s(word) != word and not may_be_plural
    return [[word, "not"]] + [["does", "not", without_s(word)]] * is_singular
