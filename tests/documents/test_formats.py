"""HTML, Word and PDF files give what the clean text gives, or say what they leave out."""

import argparse
import http.server
import io
import sys
import threading
import warnings
import zipfile
import zlib

import pytest

from leap_jax.cli.arguments import build_parser
from leap_jax.cli.theory import gather
from leap_jax.documents.theory_text import citation, read_upload
from leap_jax.errors import InputError

docx = pytest.importorskip("docx")
canvas = pytest.importorskip("reportlab.pdfgen.canvas")
platypus = pytest.importorskip("reportlab.platypus")
pytest.importorskip("pdfplumber")

LONG = (
    "A member who has paid the yearly subscription and who has passed the swimming test set by "
    "Dr. Lee may take out a boat on any day of the week."
)
TABLE = [["Boat", "Fee"], ["canoe", "£5"], ["raft", "£2"]]
MARKDOWN = f"""# Club rules
{LONG}

You can join if all of the following apply:
- you are over 18
- you have either:
  - a boat
  - an oar

| Boat | Fee |
|---|--:|
| canoe | £5 |
| raft | £2 |

## If you live abroad
You must pay by card.
## Pets
Dogs are welcome.
"""
CLEAN = [
    LONG,
    "You can join if you are over 18 and you have a boat.",
    "You can join if you are over 18 and you have an oar.",
    "If the boat is canoe, the fee is £5.",
    "If the boat is raft, the fee is £2.",
    "If you live abroad, you must pay by card.",
    "Dogs are welcome.",
]
HTML = f"""<!DOCTYPE html><title>Club</title><script>var cats = "Cats bark.";</script>
<h1>Club rules</h1><p>{LONG}
<p>You can <b>join</b> if all of the&nbsp;following apply:
<ul><li><p>you are over 18</p>
<li>you have either:<ul><li>a boat<li>an oar</ul></ul>
<table><tr><th>Boat<th>Fee
<tr><td>canoe<td>&pound;5
<tr><td>raft<td>£2</table><!-- Cats bark. -->
<h2>If you live abroad</h2><div>You must <a href="pay.html">pay</a> by card.<sup>1</sup></div>
<h2>Pets</h2></html>
Dogs are wel&shy;come."""


def read(data, name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        lines = read_upload(data.encode() if isinstance(data, str) else data, name)
    notes = "\n".join(str(each.message) for each in caught if each.category is UserWarning)
    return [line.text for line in lines], list(map(citation, lines)), notes


def saved(document):
    document.save(stream := io.BytesIO())
    return stream.getvalue()


def word_rules():
    document = docx.Document()
    document.add_heading("Club rules", 1)
    document.add_paragraph(LONG)
    document.add_paragraph("You can join if all of the following apply:")
    for text in ("you are over 18", "you have either:"):
        document.add_paragraph(text, "List Bullet")
    for text in ("a boat", "an oar"):
        document.add_paragraph(text, "List Bullet 2")
    for row, texts in zip(document.add_table(3, 2).rows, TABLE, strict=True):
        row.cells[0].text, row.cells[1].text = texts
    document.add_heading("If you live abroad", 2)
    document.add_paragraph("You must pay by card.")
    document.add_heading("Pets", 2)
    document.add_paragraph("Dogs are welcome.")
    return saved(document)


def pdf_rules(ruled=True):
    from reportlab.lib.styles import ParagraphStyle, getSampleStyleSheet

    def text(words, style="BodyText"):
        return platypus.Paragraph(words, getSampleStyleSheet()[style])

    def item(words, indent):
        style = ParagraphStyle("item", leftIndent=indent + 12, bulletIndent=indent)
        return platypus.Paragraph(words, style, bulletText="•")

    story = [
        text("Club rules", "h1"),
        text(LONG),
        text("You can join if all of the following apply:"),
        *map(item, ("you are over 18", "you have either:", "a boat", "an oar"), (0, 0, 18, 18)),
        platypus.Table(TABLE, 80, style=[("GRID", (0, 0), (-1, -1), 1, "black")] * ruled),
        platypus.PageBreak(),
        text("If you live abroad", "h2"),
        text("You must pay by card."),
        text("Pets", "h2"),
        text("Dogs are welcome."),
    ]
    platypus.SimpleDocTemplate(stream := io.BytesIO()).build(story)
    return stream.getvalue()


def pdf(*pages, **options):
    """Each page is a list of (x, distance from the top, text), or of functions that draw."""
    drawing = canvas.Canvas(stream := io.BytesIO(), **options)
    for page in pages:
        for part in page:
            if callable(part):
                part(drawing)
            else:
                drawing.drawString(part[0], 842 - part[1], part[2])
        drawing.showPage()
    drawing.save()
    return stream.getvalue()


def scan(drawing):
    from PIL import Image

    drawing.drawInlineImage(Image.new("L", (8, 8)), 0, 0, 595, 842)


@pytest.mark.parametrize(
    ("name", "make", "places"),
    [
        ("a.md", lambda: MARKDOWN, ["line 2", "lines 4-8", "line 12", "line 18"]),
        ("a.html", lambda: HTML, ["line 2", "lines 3-5", "line 7", "line 11"]),
        ("a.docx", word_rules, ["paragraph 2", "paragraphs 3-7", "paragraph 9", "paragraph 14"]),
        ("a.pdf", pdf_rules, ["page 1", "page 1", "page 1", "page 2"]),
        ("a.PDF", lambda: pdf_rules(ruled=False), ["page 1", "page 1", "page 1", "page 2"]),
    ],
)
def test_every_format_gives_the_clean_text_whatever_the_file_is_called(name, make, places):
    texts, cited, notes = read(data := make(), name)
    assert (texts, notes) == (CLEAN, "")
    assert [cited[n] for n in (0, 1, 3, 6)] == places
    assert read(data, "upload")[0] == CLEAN


def test_a_sentence_runs_over_hyphens_and_page_furniture():
    def page(number, *lines):
        body = [(72, 120 + 14 * n, line) for n, line in enumerate(lines)]
        return [(72, 40, "Club handbook"), *body, (280, 810, f"Page {number} of 2")]

    data = pdf(
        page(
            1, "A member who has paid the yearly sub-", "scription may row if the member is self-"
        ),
        page(2, "employed and the member is aged over", "18. Dogs are welcome.", "Cats purr."),
    )
    texts, cited, notes = read(data, "a.pdf")
    assert texts == [
        "A member who has paid the yearly subscription may row if the member is self-employed "
        "and the member is aged over 18.",
        "Dogs are welcome.",
        "Cats purr.",
    ]
    assert (cited[0], cited[2]) == ("pages 1-2", "page 2")
    assert notes == "a.pdf: left out headers and footers ('Club handbook')"


def test_plain_text_mends_a_hyphenated_line_end():
    assert read("Members pay a sub-\nscription if part-\ntime.", "a.txt")[0] == [
        "Members pay a subscription if part-time."
    ]


def test_two_columns_are_read_one_after_the_other():
    left = ["Dogs are welcome at the club.", "A member may take a boat", "out on the lake only if"]
    right = ["the member has passed the", "swimming test. Cats are not", "welcome at the club."]
    page = [
        (x, 120 + 14 * n, text)
        for x, side in ((72, left), (320, right))
        for n, text in enumerate(side)
    ]
    assert " ".join(read(pdf(page), "a.pdf")[0]) == " ".join(left + right)


def test_a_paragraph_atop_the_second_column_is_no_part_of_a_list_in_the_first():
    left = ["You must send these things:", "- a photo of your boat", "- a copy of your pass"]
    right = ["Dogs are welcome at the club.", "Cats are not welcome there."]
    page = [
        (x, 120 + 14 * n, text)
        for x, side in ((72, left), (320, right))
        for n, text in enumerate(side)
    ]
    assert read(pdf(page), "a.pdf")[0][1:] == ["You must send a copy of your pass.", *right]


def test_a_pdf_names_what_it_leaves_out():
    def marks(drawing):
        drawing.line(72, 842 - 147, 135, 842 - 147)
        drawing.setFontSize(8)
        drawing.drawString(72, 120, "1 Not on Sundays.")
        drawing.rotate(45)
        drawing.drawString(400, 100, "DRAFT")

    page = [(72, 120, "Dogs are welcome at the club."), (72, 150, "Cats bark."), marks]
    texts, _, notes = read(pdf(page, [scan]), "a.pdf")
    assert texts == ["Dogs are welcome at the club."]
    for named in ("DRAFT", "Not on Sundays", "may be scans (page 2)", "a.pdf, page 1: cannot tell"):
        assert named in notes


def test_a_web_page_names_what_it_leaves_out_and_nothing_is_fetched():
    requests = []

    class Recorder(http.server.BaseHTTPRequestHandler):
        def handle(self):
            requests.append(self.client_address)

    with http.server.HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        link = f"http://127.0.0.1:{server.server_port}/"
        texts, _, notes = read(
            f"""<!DOCTYPE html SYSTEM "{link}"><link rel=stylesheet href="{link}">
            <nav><ul><li>Home</ul></nav><img src="{link}" alt="Fee chart"><iframe src="{link}">
            </iframe><p hidden>Cats bark.</p><p><del>Cats fly. Cats swim.</del> Dogs bark.</p>
            <table><tr><td colspan=2>Fees<tr><td>a<td>b</table><footer>Copyright</footer>""",
            "a.html",
        )
        server.shutdown()
    assert (texts, requests) == (["Dogs bark."], [])
    for named in ("Home", "Fee chart", "Cats bark", "Cats fly", "Cats swim", "merged", "Copyright"):
        assert named in notes


def test_a_web_page_is_read_in_the_encoding_that_it_declares():
    page = '<meta charset="windows-1251"><p>Борис is a cat.'.encode("cp1251")
    assert read(page, "a.htm")[0] == ["Борис is a cat."]


def test_a_word_file_names_what_it_leaves_out():
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "Club handbook"
    document.add_paragraph().add_run("Cats bark.").font.hidden = True
    document.add_paragraph().add_run("Cats fly.").font.strike = True
    changed = document.add_paragraph("Dogs ")
    for change, text in (("w:del", "never "), ("w:ins", "bark.")):
        run = changed.add_run(text).element
        run.addprevious(wrapper := docx.oxml.OxmlElement(change))
        wrapper.append(run)
    table = document.add_table(2, 2)
    table.cell(0, 0).merge(table.cell(0, 1)).text = "Fees"
    texts, _, notes = read(saved(document), "a.docx")
    assert texts == ["Dogs bark."]
    for named in ("Club handbook", "Cats bark", "Cats fly", "never", "merged cells ('Fees'"):
        assert named in notes


@pytest.mark.parametrize(
    ("table", "sentences"),
    [
        (
            "The fees are:\nBoat | Day | Fee\n-|-|-\nraft | Monday | £2\nraft | Sunday | -",
            ["If the boat is raft and the day is Monday, the fee is £2."],
        ),
        ("If | Then\n-|-\nYou row | You must pay.", ["If you row, you must pay."]),
        ("No. | Rule\n-|-\n1 | Cats purr.", ["Cats purr."]),
        ("Myth | Fact\n-|-\nCats bark. | Cats purr.", []),
        ("raft | £2\n-|-\ncanoe | £5", []),
        ("Boat | Fee\n-|-\nraft | £2\nraft | £3", []),
        ("Students pay these fees:\n\nBoat | Fee\n-|-\nraft | £2", []),
    ],
)
def test_a_table_is_read_or_named(table, sentences):
    texts, _, notes = read(f"{table}\n\nDogs bark.", "a.md")
    assert texts == [*sentences, "Dogs bark."]
    assert ("nothing is taken" in notes) == (not sentences)


def swollen_word():
    with zipfile.ZipFile(
        stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as file:
        file.writestr("word/document.xml", bytes(65 * 2**20))
    return stream.getvalue()


def pdf_with_stream(packed):
    return (
        b"%%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>\nendobj\n"
        b"2 0 obj\n<< /Length %d /Filter /FlateDecode >>\nstream\n%b\nendstream\nendobj\n"
        b"trailer\n<< /Root 1 0 R >>\n%%%%EOF\n" % (len(packed), packed)
    )


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("a.pdf", lambda: pdf([scan]), "no text.*OCR"),
        ("a.pdf", lambda: pdf_rules()[:-400], "damaged"),
        ("a.pdf", lambda: pdf_with_stream(b"not packed"), "damaged"),
        ("a.pdf", lambda: b"Dogs bark.", "not a PDF"),
        ("a.pdf", lambda: pdf([(72, 120, "Dogs bark.")], encrypt="secret"), "password"),
        ("a.pdf", lambda: pdf(*[[]] * 501), "limit of 500"),
        ("a.pdf", lambda: pdf_with_stream(zlib.compress(bytes(65 * 2**20), 1)), "when unpacked"),
        ("a.docx", swollen_word, "64 MiB when unpacked"),
        ("a.docx", lambda: word_rules()[:-400], "damaged"),
        ("a.doc", lambda: b"\xd0\xcf\x11\xe0", "save it as .docx"),
        ("a.html", lambda: b"<div>" * 3000 + b"Dogs bark.", "nested too deeply"),
        ("a.html", lambda: b"", "no statements"),
        ("a.html", lambda: bytes(64 * 2**20 + 1), "limit of 64 MiB"),
    ],
)
def test_refusals(name, make, cause):
    with pytest.raises(InputError, match=f"^{name}:.*{cause}"):
        read(make(), name)


@pytest.mark.parametrize(
    ("name", "package"), [("a.pdf", "pdfplumber"), ("a.docx", "docx"), ("a.html", "lxml")]
)
def test_the_missing_extra_is_named(monkeypatch, name, package):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=f"{name}: .*`documents` extra"):
        read(b"", name)


def test_several_files_are_each_cited_by_name(tmp_path):
    (rules := tmp_path / "rules.pdf").write_bytes(pdf_rules())
    (facts := tmp_path / "facts.txt").write_text("Rex is a dog.")
    flags = ["derive", f"--theory={rules}", f"--theory={facts}", "--fact=I row."]
    document = gather(build_parser().parse_args(flags))
    assert document.citations[-3:] == ["rules.pdf, page 2", "facts.txt, line 1", "fact 1"]
    assert document.statements == [*CLEAN, "Rex is a dog.", "I row."]
    alone = argparse.Namespace(theory=str(facts), fact=[], html=None, encoding=None)
    assert gather(alone).citations == ["line 1"]
