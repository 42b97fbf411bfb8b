"""From bytes in any encoding to the one form that parsers see: UTF-8 with LF line ends."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from .faults import Fault, quoted

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as plain xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it first",
    b"%PDF-": "a PDF document, not a network",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.-]+)""")
_COMMENT = re.compile(rb"^(?:[#%]|c ).*", re.MULTILINE)
_BLOCK = 1 << 20


def plain_text(data: bytes, encoding: str | None) -> bytes:
    """The text in composed UTF-8, without byte-order marks."""
    for mark, what in _OTHER_FILES.items():
        if data.startswith(mark):
            raise Fault(f"this is {what}.")
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _wide_encoding(data)
    if encoding not in (None, "utf-8"):
        data = _recoded(data, encoding)
    if 0 in data:
        raise Fault("this is not text: it holds NUL bytes. If it is UTF-16, give --encoding.")
    data = _with_unix_line_ends(data).removesuffix(b"\x1a")  # DOS ended files with Ctrl-Z
    if data.isascii():
        return data
    if _first_undecodable(data) is not None:
        data = _from_legacy(data)
    return b"".join(
        unicodedata.normalize("NFC", data[start:end].decode()).replace("\ufeff", "").encode()
        for start, end in line_blocks(data)
    )


def line_blocks(data: bytes) -> Iterator[tuple[int, int]]:
    """Spans of whole lines, small enough to stay in the cache and to let Ctrl-C through."""
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + _BLOCK) + 1 or len(data)
        yield start, end
        start = end


def line_at(data: bytes, offset: int) -> int:
    """The number of the line that holds this byte."""
    return data.count(b"\n", 0, offset) + 1


def _with_unix_line_ends(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    # CR CR LF is what Python's csv module writes on Windows without newline="".
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark shows as a NUL beside every ASCII character."""
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 4 > 2 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 4 > 2 * odd.count(0):
        return "utf-16-be"
    return None


def _recoded(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except (UnicodeError, LookupError) as error:
        raise Fault(f"it is not {encoding} text ({error}). Give the right --encoding.") from None


def _first_undecodable(data: bytes) -> int | None:
    for start, end in line_blocks(data):
        try:
            data[start:end].decode()
        except UnicodeDecodeError as error:
            return start + error.start
    return None


def _from_legacy(data: bytes) -> bytes:
    """Code pages cannot be told apart, so one is used only if the file declares it."""
    declared = _XML_ENCODING.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _recoded(data, declared[1].decode())
    data = _COMMENT.sub(lambda comment: comment[0].decode(errors="replace").encode(), data)
    offset = _first_undecodable(data)
    if offset is None:
        return data
    nearby = data[max(data.rfind(b"\n", 0, offset) + 1, offset - 20) : offset + 20]
    guess = nearby.partition(b"\n")[0].decode("cp1252", errors="replace")
    raise Fault(
        f"byte 0x{data[offset]:02x} is not UTF-8. Name the encoding: with --encoding cp1252 "
        f"(Western Windows) the text there is {quoted(guess)}.",
        line_at(data, offset),
    )
