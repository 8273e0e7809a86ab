"""Reads a web page. Nothing that it links to is fetched, and no script is run."""

import codecs
import re

from lxml import etree, html
from lxml.html import HtmlElement

from leap_jax.documents._draft import LOWEST_HEADING, Draft, raised, reads_as_heading, tidy
from leap_jax.documents.text_files import decode
from leap_jax.errors import InputError

_NOT_TEXT = frozenset("title script style template button input select textarea".split())
_EMBEDDED = frozenset("img svg canvas iframe object video audio math".split())
_HEADINGS = {f"h{level}": level for level in range(1, 7)}
_BLOCKS = frozenset(
    "p div section article main aside header footer blockquote pre ul ol dl dd li figure figcaption"
    " details form fieldset address center hr table tr td th".split()
)
_FURNITURE_ROLES = frozenset("navigation banner contentinfo search dialog".split())
_FURNITURE_NAME = re.compile(
    r"(?:^|\s)(?:[\w-]*-)?(?:cookie-banner|breadcrumbs?|skip-link|navbar|site-footer)(?:\s|$)"
)
_HIDDEN_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.I)
_CHARSET = re.compile(rb"<meta[^>]{0,200}charset=[\"']?([\w-]+)", re.I)


def read_html(data: bytes, name: str, encoding: str | None) -> Draft:
    text = decode(data, name, encoding or _declared_encoding(data))
    # The parser would drop what follows these, which a browser shows.
    text = re.sub(r"</(?:body|html)>", "", text, flags=re.I)
    parser = html.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)
    root = etree.fromstring(text.encode() or b" ", parser)
    draft = Draft(name, "line")
    if fatal := parser.error_log.filter_from_fatals():
        raise InputError(f"{name}:{fatal[0].line}: the page is damaged or nested too deeply")
    if root is not None:
        try:
            writer = _Writer(draft)
            writer.visit(root)
            writer.end_block()
        except RecursionError:
            raise InputError(f"{name}: the page is nested too deeply") from None
    return draft


def _declared_encoding(data: bytes) -> str | None:
    declared = _CHARSET.search(data[:4096])
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else "utf-8"
    except LookupError:
        return None
    if name.startswith("utf"):
        return None
    return "cp1252" if name in ("iso8859-1", "ascii") else name  # as browsers do


class _Writer:
    """Walks a page in reading order, gathering text until a block ends."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._text = ""
        self._line = self._start = 1
        self._depth = 0  # of list items
        self._is_flat = False  # inside a heading or a cell

    def visit(self, element: HtmlElement) -> None:
        self._line = max(self._line, element.sourceline or 0)
        tag = element.tag
        if not isinstance(tag, str) or tag in _NOT_TEXT or self._leaves_out(element):
            return
        if tag == "sup":
            self._text += raised(element.text_content(), self._text)
        elif tag in ("s", "del", "strike") or "line-through" in element.get("style", ""):
            self._write(f"~~{self._flat(element)}~~")
        elif tag == "br" and not (self._is_flat or self._depth):
            self._end_line()
        elif self._is_flat or not self._visit_structure(element):
            is_break = tag in _BLOCKS or tag == "br"
            self._text += " " * is_break
            self._visit_inside(element)
            self._text += " " * is_break

    def end_block(self) -> None:
        self._end_line()
        self._draft.gap()

    def _visit_structure(self, element: HtmlElement) -> bool:
        """False for an element whose text only runs on."""
        tag, line = element.tag, self._line
        if tag in _HEADINGS or tag in ("dt", "summary", "caption") or _is_bold_title(element):
            self.end_block()
            self._draft.heading(self._flat(element), _HEADINGS.get(tag, LOWEST_HEADING), line)
        elif tag == "table" and not _is_layout(element):
            self.end_block()
            self._table(element)
        elif tag == "li" or (tag in ("ul", "ol") and element.getparent().tag in ("ul", "ol")):
            self._end_line()
            self._depth += 1
            self._visit_inside(element)
            self._end_line()
            self._depth -= 1
        elif tag in _BLOCKS and not self._depth:
            self.end_block()
            self._visit_inside(element)
            self.end_block()
            if tag in ("dl", "details"):
                self._draft.heading("", LOWEST_HEADING, self._line)
        else:
            return False
        return True

    def _visit_inside(self, element: HtmlElement) -> None:
        self._write(element.text or "", keeps_lines=element.tag == "pre")
        for child in element:
            self.visit(child)
            self._write(child.tail or "")

    def _write(self, text: str, *, keeps_lines: bool = False) -> None:
        for index, part in enumerate(text.split("\n")):
            if index:
                self._line += 1
                self._text += " "
                if keeps_lines and not self._is_flat:
                    self._end_line()
            if not self._text or self._text.isspace():
                self._start = self._line
            self._text += part

    def _end_line(self) -> None:
        if self._depth:
            self._draft.item(self._text, self._depth - 1, self._start)
        else:
            self._draft.line(self._text, self._start)
        self._text = ""

    def _flat(self, element: HtmlElement) -> str:
        outer = self._text, self._start, self._is_flat
        self._text, self._is_flat = "", True
        self._visit_inside(element)
        text = tidy(self._text)
        self._text, self._start, self._is_flat = outer
        return text

    def _table(self, table: HtmlElement) -> None:
        if table.xpath(".//*[@colspan > 1 or @rowspan > 1] | .//li"):
            kind = "a table with merged cells or lists"
            self._draft.leave_out(kind, table.sourceline, " ".join(table.itertext()))
            return
        if (caption := table.find("caption")) is not None:
            self.visit(caption)
        self._draft.table(
            [
                ([self._flat(cell) for cell in row.xpath("td | th")], row.sourceline)
                for row in table.iter("tr")
                if not self._leaves_out(row)
            ]
        )
        if caption is not None:
            self._draft.heading("", LOWEST_HEADING, self._line)

    def _leaves_out(self, element: HtmlElement) -> bool:
        if element.tag in _EMBEDDED:
            if element.get("alt") != "" and element.get("aria-hidden") != "true":
                label = element.get("alt") or element.get("title") or ""
                self._draft.leave_out("pictures and embedded content", self._line, label)
            return True
        if "hidden" in element.attrib or _HIDDEN_STYLE.search(element.get("style", "")):
            kind = "hidden text"
        elif _is_furniture(element):
            kind = "navigation, headers and footers"
        else:
            return False
        if text := tidy(" ".join(element.itertext())):
            self._draft.leave_out(kind, self._line, text)
        for title in element.iter("h1") if element.tag == "header" else ():
            self._draft.heading(title.text_content(), 1, self._line)
        return True


def _is_furniture(element: HtmlElement) -> bool:
    if element.tag in ("header", "footer"):
        return not element.xpath("ancestor::main | ancestor::article | ancestor::section")
    is_named = _FURNITURE_NAME.search(f"{element.get('class', '')} {element.get('id', '')}")
    return (
        element.tag in ("nav", "noscript", "dialog")
        or element.get("role") in _FURNITURE_ROLES
        or bool(is_named and element.tag != "body" and not element.xpath(".//main | .//h1"))
    )


def _is_bold_title(element: HtmlElement) -> bool:
    if element.tag != "p" or len(element) != 1 or element[0].tag not in ("b", "strong"):
        return False
    text = tidy(element.text_content())
    is_all_bold = text == tidy(element[0].text_content())
    return is_all_bold and reads_as_heading(text) and not element.xpath("ancestor::li")


def _is_layout(table: HtmlElement) -> bool:
    """Whether a table only arranges the page."""
    return bool(
        table.get("role") == "presentation"
        or table.xpath(".//table | .//td//h1 | .//td//h2 | .//td//h3")
        or not table.xpath(".//tr[count(td | th) > 1] | .//th")
    )
