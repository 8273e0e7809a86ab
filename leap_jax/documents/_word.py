"""Reads a Word file as it stands with its tracked changes accepted."""

import io
import zipfile
import zlib
from collections.abc import Iterator

import docx
from docx.opc.exceptions import OpcError
from docx.oxml.ns import qn
from lxml import etree
from lxml.etree import _Element as Element

from leap_jax.documents._draft import LOWEST_HEADING, Draft, raised, reads_as_heading
from leap_jax.documents.text_files import MAX_UNPACKED_BYTES, MAX_WHOLE_FILE_BYTES, too_large
from leap_jax.errors import InputError

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    etree.LxmlError,
    OpcError,
    EOFError,
    KeyError,
    ValueError,
    RuntimeError,
    AttributeError,
)
_SPACES = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_NOT_READ = {
    "drawing": "pictures and text boxes",
    "pict": "pictures and text boxes",
    "AlternateContent": "pictures and text boxes",
    "object": "embedded objects",
    "altChunk": "embedded objects",
    "oMath": "formulas",
    "footnoteReference": "footnotes",
    "endnoteReference": "footnotes",
    "commentReference": "comments",
    "del": "deleted text",
    "moveFrom": "deleted text",
}
_TWIPS_PER_DEPTH = 180


def read_word(data: bytes, name: str) -> Draft:
    draft = Draft(name, "paragraph")
    try:
        document = docx.Document(_unpacked(data, name))
        numbering = [
            relation.target_part.element
            for relation in document.part.rels.values()
            if relation.reltype.endswith("/numbering") and not relation.is_external
        ]
        _Writer(draft, document.styles.element, numbering).blocks(document.element.body)
        for relation in document.part.rels.values():
            is_margin = relation.reltype.endswith(("/header", "/footer"))
            if is_margin and (text := _all_text(relation.target_part.element).strip()):
                draft.leave_out("headers and footers", text=text)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{name}: the file is damaged, or is not a Word document") from None
    return draft


def _unpacked(data: bytes, name: str) -> io.BytesIO:
    """A copy without compression, so that no part can grow past the size that it states."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(copy, "w") as plain:
        parts = packed.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise too_large(name, MAX_UNPACKED_BYTES, " when unpacked")
        if sum(p.file_size for p in parts if "/media/" not in p.filename) > MAX_WHOLE_FILE_BYTES:
            raise too_large(name, MAX_WHOLE_FILE_BYTES, " when unpacked, pictures aside")
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with packed.open(part) as stream:
                plain.writestr(part.filename, stream.read(part.file_size))
    return copy


class _Writer:
    def __init__(self, draft: Draft, styles: Element, numbering: list[Element]) -> None:
        self._draft = draft
        self._styles = {style.get(qn("w:styleId")): style for style in styles}
        self._list_indents = dict(pair for part in numbering for pair in _list_indents(part))
        self._number = 0  # of paragraphs with text; a table's row counts as one

    def blocks(self, parent: Element) -> None:
        for element in parent:
            tag = _tag(element)
            if tag == "p":
                self._paragraph(element)
            elif tag == "tbl":
                self._table(element)
            elif tag in _NOT_READ:
                self._draft.leave_out(_NOT_READ[tag], self._number + 1, _all_text(element))
            else:
                self.blocks(element)

    def _paragraph(self, paragraph: Element) -> None:
        text = self._text(paragraph)
        if not text.strip():
            return
        self._number += 1
        draft, number = self._draft, self._number
        sources = [paragraph, *self._inherited(_value(paragraph, "pPr/pStyle"))]
        style = (_first(sources, "name") or "").lower()
        outline = int(_first(sources, "pPr/outlineLvl") or 9)
        if style.startswith("toc "):
            draft.leave_out("the table of contents", number)
        elif outline < 9 or style in ("title", "subtitle"):
            draft.heading(text, outline + 1 if outline < 9 else 1, number)
        elif _first(sources, "pPr/numPr/numId") not in (None, "0"):
            draft.item(text, self._depth(sources), number)
        elif _is_bold(paragraph) and reads_as_heading(text):
            draft.heading(text, LOWEST_HEADING, number)
        else:
            draft.gap()
            for line in text.split("\n"):
                draft.line(line, number, indent=self._depth(sources))
            draft.gap()

    def _depth(self, sources: list[Element]) -> int:
        """From the indent, since a list inside a list may be a list of its own to Word."""
        level = _first(sources, "pPr/numPr/ilvl") or "0"
        indent = (
            _value(sources[0], "pPr/ind", "left")
            or self._list_indents.get((_first(sources, "pPr/numPr/numId"), level))
            or "0"
        )
        steps = int(indent) // _TWIPS_PER_DEPTH if indent.isdecimal() else 0
        return min(steps + int(level), 100)

    def _table(self, table: Element) -> None:
        rows = [
            list(row.iter(qn("w:tc")))
            for row in table.iter(qn("w:tr"))
            if _find(row, "trPr/del") is None
        ]
        if sum(map(len, rows)) == 1:  # a box around text
            self.blocks(table)
        elif any(_find(table, f".//{tag}") is not None for tag in ("gridSpan", "vMerge", "tbl")):
            self._draft.leave_out("a table with merged cells", self._number + 1, _all_text(table))
            self._number += len(rows)
        else:
            texts = []
            for cells in rows:
                texts.append(([self._text(cell) for cell in cells], self._number + 1))
                self._number += 1
            self._draft.table(texts)

    def _text(self, parent: Element, before: str = "") -> str:
        text = ""
        for element in parent:
            tag = _tag(element)
            if tag in _NOT_READ:
                self._draft.leave_out(_NOT_READ[tag], self._number + 1, _all_text(element))
            elif tag == "t":
                text += element.text or ""
            elif tag in _SPACES:
                text += _SPACES[tag]
            elif tag == "r":
                text += self._run(element, before + text[-9:])
            elif not tag.endswith("Pr"):
                text += self._text(element, before + text[-9:]) + " " * (tag == "p")
        return text

    def _run(self, run: Element, before: str) -> str:
        text = self._text(run)
        if not text.strip():
            return text
        sources = [run, *self._inherited(_value(run, "rPr/rStyle"))]
        if _is_on(sources, "vanish"):
            self._draft.leave_out("hidden text", self._number + 1, text)
            return ""
        if _is_on(sources, "strike") or _is_on(sources, "dstrike"):
            return f"~~{' '.join(text.split())}~~{' ' * text.endswith(' ')}"
        return raised(text, before) if _first(sources, "rPr/vertAlign") == "superscript" else text

    def _inherited(self, style: str | None) -> list[Element]:
        chain: list[Element] = []
        while style and style in self._styles and self._styles[style] not in chain:
            chain.append(self._styles[style])
            style = _value(chain[-1], "basedOn")
        return chain


def _list_indents(numbering: Element) -> Iterator[tuple[tuple[str | None, str], str | None]]:
    """The indent of each level of each list."""
    kinds = {
        kind.get(qn("w:abstractNumId")): kind for kind in numbering.findall(qn("w:abstractNum"))
    }
    for instance in numbering.findall(qn("w:num")):
        for level in kinds.get(_value(instance, "abstractNumId"), ()):
            key = instance.get(qn("w:numId")), level.get(qn("w:ilvl"))
            yield key, _value(level, "pPr/ind", "left")


def _tag(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _find(element: Element, path: str) -> Element | None:
    steps = (qn(f"w:{step}") if step.isalpha() else step for step in path.split("/"))
    return element.find("/".join(steps))


def _value(element: Element, path: str, attribute: str = "val") -> str | None:
    """ "" for a setting that is there without a value."""
    found = _find(element, path)
    return None if found is None else found.get(qn(f"w:{attribute}"), "")


def _first(sources: list[Element], path: str) -> str | None:
    return next((value for each in sources if (value := _value(each, path)) is not None), None)


def _is_on(sources: list[Element], setting: str) -> bool:
    return _first(sources, f"rPr/{setting}") not in (None, "0", "false", "off")


def _is_bold(paragraph: Element) -> bool:
    runs = (run for run in paragraph.iter(qn("w:r")) if _all_text(run).strip())
    return all(_is_on([run], "b") for run in runs)


def _all_text(element: Element) -> str:
    return " ".join(text.text or "" for text in element.iter(qn("w:t"), qn("w:delText")))
