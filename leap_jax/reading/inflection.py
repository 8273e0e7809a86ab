"""Spelling of English word endings."""

import re

S, ING, ED = "+s", "+ing", "+ed"


def _table(suffix: str, pairs: str) -> dict[tuple[str, str], str]:
    return {(pair.split(":")[0], suffix): pair.split(":")[1] for pair in pairs.split()}


IRREGULAR = {
    **_table(
        S,
        """man:men woman:women child:children person:people mouse:mice goose:geese foot:feet
        tooth:teeth ox:oxen louse:lice wolf:wolves leaf:leaves knife:knives wife:wives elf:elves
        calf:calves half:halves loaf:loaves shelf:shelves thief:thieves dwarf:dwarves have:has
        scarf:scarves hoof:hooves cactus:cacti fungus:fungi nucleus:nuclei bacterium:bacteria
        larva:larvae alga:algae criterion:criteria phenomenon:phenomena crisis:crises go:goes
        analysis:analyses oasis:oases thesis:theses hero:heroes potato:potatoes tomato:tomatoes
        volcano:volcanoes mosquito:mosquitoes echo:echoes quiz:quizzes stomach:stomachs
        monarch:monarchs sheep:sheep deer:deer fish:fish salmon:salmon trout:trout moose:moose
        species:species aircraft:aircraft series:series goldfish:goldfish fisherman:fishermen
        policeman:policemen fireman:firemen gentleman:gentlemen businessman:businessmen""",
    ),
    **_table(
        ED,
        """eat:ate see:saw go:went get:got make:made take:took give:gave win:won lose:lost
        buy:bought sell:sold pay:paid write:wrote ring:rang sing:sang run:ran swim:swam fly:flew
        drive:drove break:broke bring:brought catch:caught teach:taught find:found keep:kept
        sleep:slept meet:met send:sent build:built grow:grew know:knew wear:wore drink:drank
        come:came fall:fell steal:stole speak:spoke freeze:froze forget:forgot have:had
        tell:told hold:held feed:fed choose:chose begin:began throw:threw""",
    ),
}


def inflect(lemma: str, suffix: str) -> str:
    """Spells `lemma` with the ending S, ING or ED; a phrase takes it on its last word."""
    if " " in lemma:
        start, last = lemma.rsplit(" ", 1)
        return f"{start} {inflect(last, suffix)}"
    if (lemma, suffix) in IRREGULAR:
        return IRREGULAR[lemma, suffix]
    consonant_y = re.search(r"[^aeiou]y$", lemma)
    if suffix == S:
        if consonant_y:
            return lemma[:-1] + "ies"
        return lemma + ("es" if lemma.endswith(("s", "x", "z", "ch", "sh")) else "s")
    if suffix == ED and consonant_y:
        return lemma[:-1] + "ied"
    if lemma.endswith("e") and (suffix == ED or not lemma.endswith("ee")):
        lemma = lemma[:-1]
    elif re.fullmatch(r"[^aeiou]*[aeiou][^aeiouwxy]", lemma):
        lemma += lemma[-1]
    return lemma + suffix[1:]


def guess_singular(word: str) -> str | None:
    """The likeliest lemma of an unfamiliar word that may end in S, or None."""
    if len(word) < 4 or not word.endswith("s") or word.endswith(("ss", "us", "is")):
        return None
    if re.search(r"..[^aeiou]ies$|[^aeiou]lies$", word):
        return word[:-3] + "y"
    if re.search(r"([^aeiou]us|ss|x|zz|tz|ch|sh)es$", word):
        return word[:-2]
    return word[:-1]


def indefinite_article(following: str) -> str:
    """The article that the first letter of `following` suggests."""
    return "an" if following[:1].lower() in tuple("aeiou") else "a"
