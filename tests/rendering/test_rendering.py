import html.parser

from leap_jax.proof import Candidate, Decision, Proof, Step, Verdict
from leap_jax.rendering.page import render_page
from leap_jax.rendering.terminal import render_proof, render_trace

MARKUP = "<script>alert(1)</script> [red] \x1b[2J \u202e &amp;"
SHOWN = "<script>alert(1)</script> [red] \\x1b[2J \\u202e &amp;"


def proof_of(given, other, deduced):
    candidate = Candidate((given, other), None, -1.0, -2.0, (deduced,), 0.5, True)
    steps, trace = (Step((given, other), deduced, 0.9),), (Decision(1, "selection", (candidate,)),)
    return Proof((other, given), deduced, Verdict.PROVED, 0.9, 0.0, deduced, steps, trace)


class Page(html.parser.HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


def test_the_tree():
    assert str(proof_of("A.", "B.", "C.")).splitlines() == [
        "proved (score 0.90): C.",
        "",
        "C.  [deduction 0.90]",
        "├─ A.  [statement 2]",
        "└─ B.  [statement 1]",
    ]


def test_text_cannot_act_on_a_terminal():
    proof = proof_of(MARKUP, "B.", MARKUP + "!")
    for text in (render_proof(proof), render_trace(proof)):
        assert SHOWN in text
        assert not {"\x1b", "\u202e"} & set(text)


def test_text_cannot_act_on_a_page_and_the_page_needs_no_other_file():
    proof = proof_of(MARKUP, "B.", MARKUP + "!")
    for page in (Page(render_page(proof)), Page(proof._repr_html_())):
        assert page.text.count(SHOWN) >= 5
        assert not page.tags & {"script", "link", "img"}
        assert not page.attributes & {"src", "href"}
