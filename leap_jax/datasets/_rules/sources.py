"""Whose text the labels point into, at which commit, and under which licence."""

from typing import NamedTuple


class Repository(NamedTuple):
    name: str
    commit: str
    paths: str  # a pattern of the files that are read
    sha256: str  # of those files, since GitHub does not promise the same bytes for an archive
    credit: str

    @property
    def url(self) -> str:
        return f"https://codeload.github.com/{self.name}/tar.gz/{self.commit}"


class Borrowed(NamedTuple):
    """A train file of another data set, which is credited there."""

    dataset: str
    path: str


_GUIDES = ("haitian-sun/ConditionalQA", "77bd295952daf415548b3244db10880d3d55cfe0")
_GUIDES_CREDIT = "GOV.UK pages as quoted in ConditionalQA, Sun et al. 2022; research use only"

REPOSITORIES = {
    "govuk": Repository(
        "alphagov/smart-answers",
        "6fb9aab9572cbf4f7f8e00384fe748d3ba121727",
        r"app/flows/.*\.erb",
        "7e13be653e9773840f57d8f7fc83a3ec6d686880c892cb50089c011e5e1b3487",
        "GOV.UK smart answers, Government Digital Service; MIT",
    ),
    "github": Repository(
        "github/site-policy",
        "12992597c5d9d8cfc006693c54b9609d9993bc99",
        r"Policies/.*\.md",
        "ae77d1ed1c761aeaba7879cdcb5500916a01c698cfb01d7230219fbc9179fb82",
        "GitHub's site policies; CC0",
    ),
    "tts": Repository(
        "18F/handbook",
        "1e4955634d0369f17e5bbc0ebbf8f62e2a3dfe4b",
        r"pages/.*\.md",
        "1e5d4c3bf4d623d8ccd59f93e9029f54dcb27a60e9674c7af53014cdc4519e48",
        "the TTS Handbook, US General Services Administration; CC0",
    ),
    "health": Repository(
        "abachaa/MedQuAD",
        "577bd37b96c02d1833b2c9eed2de9f96964e96cb",
        r"[5-9]_.*\.xml",
        "330bec663137f34663ecbaa758ce9298f5b55d5e9025bfd517c924c856f1135b",
        "MedQuAD's NIH and CDC pages, Ben Abacha and Demner-Fushman 2019; CC BY 4.0",
    ),
    "peps": Repository(
        "python/peps",
        "ba4deeb7969588d937da609008d05bb83a47b1ab",
        r"peps/pep-(0[0-7]|80).*\.rst",
        "a23c10f318ae0b58627edf49b8a5d1127735a34e3c7c15d2015da50f1bac7cf8",
        "Python Enhancement Proposals, by their authors; nearly all in the public domain",
    ),
    "kubernetes": Repository(
        "kubernetes/community",
        "24e7d8f5409c1a0121394a613746e524f781e044",
        r"((contributors/(guide|devel/sig-architecture)|committee-|elections|github-management"
        r"|communication).*|[a-z-]*)\.md",
        "0d55c76e7aab895d348f0fb365df60a8c80ca4c9d2d69986dd718b0fa6189d4a",
        "the Kubernetes community's guides; Apache-2.0",
    ),
    "game": Repository(
        "5e-bits/5e-database",
        "bfd3db4bcc31699cce703b46feb9af3f0ff08999",
        r"src/2014/en/5e-SRD-(Conditions|Features|Rule-Sections|Spells)\.json",
        "f3caa5d0df49a7eba40cf2d8da734eaa9debdea9f02b9ac7adf9e4a6008fe2ff",
        "the fifth-edition System Reference Document, Wizards of the Coast; OGL 1.0a in this copy",
    ),
    "web": Repository(
        "UniversalDependencies/UD_English-EWT",
        "15d613d8447b3478787d4c278730a1e48a945efb",
        r"not-to-release/sources/(answers|reviews)/.*\.conllu",
        "ae80383d0a9cf26845a4db9214afa9425454e0f623347ab36489fa808b0ea629",
        "answers and reviews in the Universal Dependencies English Web Treebank; CC BY-SA 4.0",
    ),
    "basecamp": Repository(
        "basecamp/policies",
        "d39f6f17bbd90d82b1df9fa7a0df845edd487de0",
        r".*/index\.md",
        "b025d45bd0318a865644015a4ed92d2ae80b24936ce8891f22c4340e20be8e3c",
        "37signals' policies; CC BY 4.0",
    ),
    "clef": Repository(
        "clef/handbook",
        "a9a576eb7362d76a5435de69b83bdb650bd86e90",
        r".*/.*\.md",
        "24d600ff4dfd6d3fa1e2a274042db7ad29555720b1d810ff9e81aec877ba062b",
        "Clef's handbook; CC0",
    ),
    "guides_train": Repository(
        *_GUIDES,
        r"v1_0/train\.json",
        "7061d9dcf04b6965ffa291a88c9cb1c5fc17fdebd2167bd0724c2c8ea85da8b6",
        _GUIDES_CREDIT,
    ),
    "guides_dev": Repository(
        *_GUIDES,
        r"v1_0/dev\.json",
        "49cfd2759367dc556d1b5bcb5a204f227bb6e42471b9e43cff12cdc66824ced7",
        _GUIDES_CREDIT,
    ),
}
BORROWED = {
    "generics": Borrowed("sentences", "sentences/genericskb_50k.tsv"),
    "science": Borrowed("qasc", "qasc/train.jsonl"),
    "folio": Borrowed("folio", "english/folio/train.jsonl"),
    "avicenna": Borrowed("avicenna", "english/avicenna/train.jsonl"),
}
WITH_PASSAGES = ("basecamp", "clef", "guides_train", "guides_dev")  # the cases quote whole lines
