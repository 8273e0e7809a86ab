"""Refuses a PDF that is damaged or unpacks too far, before anything lays it out."""

import io
import zlib
from collections.abc import Iterator

from pdfminer.ascii85 import ascii85decode, asciihexdecode
from pdfminer.lzw import LZWDecoder
from pdfminer.pdfdocument import PDFDocument
from pdfminer.pdfparser import PDFParser
from pdfminer.pdftypes import PDFStream
from pdfminer.psparser import PSKeyword, literal_name
from pdfminer.runlength import rldecode

from leap_jax.documents.text_files import MAX_UNPACKED_BYTES, MAX_WHOLE_FILE_BYTES, too_large

_BLOCK = 2**20


def check_streams(data: bytes, name: str) -> None:
    """Raises InputError past a limit, and the parser's own errors on damage."""
    if b"%%EOF" not in data[-2048:]:
        raise EOFError
    parser = _MeasuringParser(data, name)
    document = PDFDocument(parser)
    for table in document.xrefs:
        for number in table.get_objids():
            if isinstance(found := document.getobj(number), PDFStream):
                parser.measure(found)


class _MeasuringParser(PDFParser):
    def __init__(self, data: bytes, name: str) -> None:
        super().__init__(io.BytesIO(data))
        self._name = name
        self._total = self._without_pictures = 0
        self._measured: set[PDFStream] = set()

    def do_keyword(self, pos: int, token: PSKeyword) -> None:
        super().do_keyword(pos, token)
        if self.curstack and isinstance(stream := self.curstack[-1][1], PDFStream):

            def decode() -> None:  # the file's index is in streams that the parser unpacks itself
                self.measure(stream)
                PDFStream.decode(stream)

            vars(stream)["decode"] = decode

    def measure(self, stream: PDFStream) -> None:
        if stream in self._measured or (data := stream.rawdata) is None:
            return
        self._measured.add(stream)
        if stream.decipher and stream.objid is not None and stream.genno is not None:
            data = stream.decipher(stream.objid, stream.genno, data, stream.attrs)
        is_picture = literal_name(stream.get("Subtype")) == "Image"
        for method, _ in stream.get_filters():
            blocks = []
            for block in _unpack(literal_name(method), data):
                self._count(len(block), is_picture)
                blocks.append(block)
            data = b"".join(blocks)

    def _count(self, size: int, is_picture: bool) -> None:
        self._total += size
        self._without_pictures += 0 if is_picture else size
        if self._total > MAX_UNPACKED_BYTES:
            raise too_large(self._name, MAX_UNPACKED_BYTES, " when unpacked")
        if self._without_pictures > MAX_WHOLE_FILE_BYTES:
            raise too_large(self._name, MAX_WHOLE_FILE_BYTES, " when unpacked, pictures aside")


def _unpack(method: str, data: bytes) -> Iterator[bytes]:
    if method in ("FlateDecode", "Fl"):
        inflater = zlib.decompressobj()
        while block := inflater.decompress(data, _BLOCK):
            yield block
            data = inflater.unconsumed_tail
    elif method in ("LZWDecode", "LZW"):
        yield from LZWDecoder(io.BytesIO(data)).run()
    elif method in ("ASCII85Decode", "A85"):
        yield ascii85decode(data)
    elif method in ("ASCIIHexDecode", "AHx"):
        yield asciihexdecode(data)
    elif method in ("RunLengthDecode", "RL"):
        start = 0
        while start < len(data) and data[start] != 128:
            end = start + (data[start] + 2 if data[start] < 128 else 2)
            yield rldecode(data[start:end])
            start = end
