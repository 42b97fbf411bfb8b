"""From bytes in any encoding to the one form that parsers see: UTF-8 with LF line ends."""

import codecs
import io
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
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.-]+)""")
_COMMENT = re.compile(rb"^(?:[#%]|c ).*", re.MULTILINE)
_FENCED = re.compile(rb"```\w*+(\n.*\n)```\s*+", re.DOTALL)  # as copied from Markdown
_ENTITY = re.compile(r"&#?\w{1,10};")
_BLOCK = 1 << 20
_BLANK = re.compile(rb"\s*+")


def plain_text(data: bytes, encoding: str | None) -> bytes:
    """The text in composed UTF-8, without byte-order marks."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _wide_encoding(data)
    if encoding not in (None, "utf-8"):
        data = _recoded(data, encoding)
    if 0 in data:
        raise _not_text(data)
    data = _with_unix_line_ends(data).removesuffix(b"\x1a")  # DOS ended files with Ctrl-Z
    if data.startswith(b"```") and (fenced := _FENCED.fullmatch(data)):
        data = fenced[1]
    if data.isascii():
        return data
    if _first_undecodable(data) is not None:
        data = _from_legacy(data)
    return b"".join(
        unicodedata.normalize("NFC", data[start:end].decode()).replace("\ufeff", "").encode()
        for start, end in _line_blocks(data)
    )


def is_utf8(data: bytes) -> bool:
    """Whether the bytes are text in UTF-8, as ASCII is."""
    return 0 not in data and _first_undecodable(data) is None


def block_end(data: bytes, start: int) -> int:
    """The end of some whole lines, few enough to stay in the cache and to let Ctrl-C through."""
    return data.find(b"\n", start + _BLOCK) + 1 or len(data)


def filled_lines(data: bytes, line: int = 1) -> Iterator[tuple[int, bytes]]:
    """Each line that is not blank, with its number. A run of blank lines is passed at once."""
    file = io.BytesIO(data)
    for raw in file:
        if raw.isspace():
            start = file.tell()
            end = max(start, data.rfind(b"\n", start, after_blanks(data, start)) + 1)
            line += data.count(b"\n", start, file.seek(end))
        else:
            yield line, raw
        line += 1


def after_blanks(data: bytes, start: int) -> int:
    """The place of the first visible character from here on."""
    blank = _BLANK.match(data, start)
    return blank.end() if blank else start


def without_entities(text: str) -> str:
    """GML and Pajek write awkward characters as HTML does, as in &#34; and &amp;."""
    if "&" not in text:
        return text
    from html import unescape

    return _ENTITY.sub(lambda entity: unescape(entity[0]), text)


def line_at(data: bytes, offset: int) -> int:
    """The number of the line that holds this byte."""
    return data.count(b"\n", 0, offset) + 1


def _line_blocks(data: bytes) -> Iterator[tuple[int, int]]:
    start = 0
    while start < len(data):
        yield start, (start := block_end(data, start))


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


def _not_text(data: bytes) -> Fault:
    start = data[:2000].decode(errors="surrogateescape")
    if start.count("\0") < 4 and "".join(start[:-4].replace("\0", "").split()).isprintable():
        return Fault("there is a NUL byte in the text. Remove it.", line_at(data, data.index(0)))
    for encoding in ("utf-16-le", "utf-16-be"):
        lines = data[:2000].decode(encoding, errors="replace").splitlines()
        if len(lines) > 1 and all(line.replace("\t", " ").isprintable() for line in lines):
            return Fault(
                f"it looks like UTF-16 without its mark. Give --encoding {encoding}.",
                keyword="encoding=",
            )
    return Fault(
        "it holds NUL bytes, so it is not text, and it is no binary format that can be read. "
        "Export the network as CSV or GraphML from the program that made it."
    )


def _recoded(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except (UnicodeError, LookupError) as error:
        raise Fault(
            f"it is not {encoding} text ({error}). Give the right --encoding.", keyword="encoding="
        ) from None


def _first_undecodable(data: bytes) -> int | None:
    for start, end in _line_blocks(data):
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
        "encoding=",
    )
