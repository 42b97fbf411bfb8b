"""From text to rows of cells, with array operations on a block of lines at a time."""
# pandas' reader, told of comments, would cut the label bed#1 to bed.

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....support.arrays import Flags, Ints
from ..faults import Fault
from ..options import BLANKS
from ..text import after_blanks, block_end
from .rows import CellRows

_NEWLINE, _SPACE, _QUOTE = b'\n "'
_MANY_BLANK_LINES = b"\n" * 256


class _Cells(NamedTuple):
    """Where a block's cells start and end, and for each row their number and its line, from 0."""

    starts: Ints
    ends: Ints
    counts: Ints
    lines: Ints
    kept: Flags  # the rows that are not comments


def split(
    data: bytes,
    separator: str = BLANKS,
    *,
    comments: bytes = b"#%",
    quotes: bool = False,
    keep_blank: bool = False,
    first_line: int = 1,
) -> CellRows:
    """The rows of a text. Cells are trimmed, and empty cells at the end of a row are dropped.

    A line that starts with one of the characters in `comments` is left out.
    """
    if not data.endswith(b"\n"):
        data += b"\n"
    everything, parts, doubled = np.frombuffer(data, np.uint8), [], []
    offset, n_cells, line = 0, 0, first_line
    while offset < len(data):
        end = block_end(data, offset)
        if not keep_blank:
            end = data.find(_MANY_BLANK_LINES, offset, end) + 1 or end
        if quotes and data.find(b'"', offset, end) >= 0:
            cells, end, seconds = _quoted_block(data, offset, end, separator, comments, line)
            doubled.append(seconds + offset)
        else:
            cells = _plain_block(everything[offset:end], separator, comments)
        starts, ends, counts, lines, kept = cells
        firsts = counts.cumsum() - counts
        widths = _widths(ends > starts, firsts, counts)
        rows = np.flatnonzero(kept if keep_blank else kept & (widths > 0))
        part = (
            starts + offset,
            ends + offset,
            firsts[rows] + n_cells,
            widths[rows],
            lines[rows] + line,
        )
        parts.append([array.astype(np.int32) for array in part])
        if not keep_blank:
            end = data.rfind(b"\n", 0, after_blanks(data, end)) + 1
        offset, n_cells, line = end, n_cells + len(starts), line + data.count(b"\n", offset, end)
    starts, ends, *of_rows = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    if any(map(len, doubled)):
        dropped = np.concatenate(doubled).astype(np.int32)
        data = np.delete(everything, dropped).tobytes()
        starts -= np.searchsorted(dropped, starts)
        ends -= np.searchsorted(dropped, ends)
    return CellRows(data, starts, ends, *of_rows)


def _plain_block(block: Ints, separator: str, comments: bytes) -> _Cells:
    starts, ends, counts = _words(block) if separator == BLANKS else _fields(block, separator)
    kept = ~_is_comment(block, starts, counts.cumsum() - counts, counts, comments)
    return _Cells(starts, ends, counts, np.arange(len(counts)), kept)


def _quoted_block(
    data: bytes, offset: int, end: int, separator: str, comments: bytes, line: int
) -> tuple[_Cells, int, Ints]:
    """The cells without their quotes, where the block ends, and the second of each doubled quote.

    Quotes nearly always open and close cells in turn. Only a block in which they do not is scanned.
    """
    block = np.frombuffer(data, np.uint8, end - offset, offset)
    marks = np.flatnonzero(block == _QUOTE)
    if len(marks) % 2 == 0:
        cells, seconds, stray = _between_quotes(block, marks, separator, comments)
        if stray is None:
            return cells, end, seconds
    spans = np.array(list(_quoted_spans(data, offset, end, separator, comments)), dtype=np.int64)
    spans = spans.reshape(-1, 2) - offset
    if len(spans):
        end = max(end, data.find(b"\n", offset + spans[-1, 1]) + 1)
    block = np.frombuffer(data, np.uint8, end - offset, offset)
    marks = np.flatnonzero(block == _QUOTE)
    marks = marks[np.searchsorted(spans.ravel(), marks, side="right") % 2 == 1]
    stray = spans[-1, 0] if len(marks) % 2 else None
    if stray is None:
        cells, seconds, stray = _between_quotes(block, marks, separator, comments)
    if stray is not None:
        raise Fault(
            "a quoted cell does not end properly. "
            'Put the whole cell in quotes, and write a quote within it as "".',
            line + data.count(b"\n", offset, offset + stray),
        )
    return cells, end, seconds


def _between_quotes(
    block: Ints, marks: Ints, separator: str, comments: bytes
) -> tuple[_Cells, Ints, int | None]:
    """Split with all between each two marks hidden. Also gives a pair that is no whole cell."""
    is_mark = np.zeros(len(block), dtype=bool)
    is_mark[marks] = True
    hidden = block.copy()
    np.putmask(hidden, np.logical_xor.accumulate(is_mark), _QUOTE)
    starts, ends, counts, lines, kept = _plain_block(hidden, separator, comments)
    if np.count_nonzero(block == _NEWLINE) > len(counts):
        row_ends = np.flatnonzero(hidden[block == _NEWLINE] == _NEWLINE)
        lines = np.append(0, row_ends[:-1] + 1)
    opens, closes = marks[0::2], marks[1::2]
    is_second = np.append(False, opens[1:] == closes[:-1] + 1)[: len(opens)]
    seconds, opens, closes = opens[is_second], opens[~is_second], closes[~np.roll(is_second, -1)]
    opened = np.repeat(kept, counts) & (ends > starts) & is_mark[starts]
    stray = None
    if not (np.array_equal(starts[opened], opens) and np.array_equal(ends[opened], closes + 1)):
        stray = opens[np.argmin(np.isin(closes + 1, ends))]
    starts, ends = _trimmed(block, starts + opened, ends - opened)
    return _Cells(starts, ends, counts, lines, kept), seconds, stray


def _quoted_spans(
    data: bytes, offset: int, end: int, separator: str, comments: bytes
) -> Iterator[tuple[int, int]]:
    """The cells that start with a quote, until the first row that ends at or after `end`."""
    marks = b" \t" if separator == BLANKS else re.escape(separator.encode())
    blank = b" " if separator == "\t" else rb"[ \t]"
    comment = rb"^%s*+[%s].*+|" % (blank, re.escape(comments)) if comments else b""
    opening = re.compile(rb'(?m)%s(?<![^\n%s])%s*+(")' % (comment, marks, blank))
    quoted = re.compile(rb'"(?:[^"]++|"")*+"?')
    while found := opening.search(data, offset, end):
        offset = found.end()
        if found[1] and (cell := quoted.match(data, found.start(1))):
            yield cell.span()
            offset = cell.end()
            if offset >= end:
                end = data.find(b"\n", offset) + 1 or len(data)


def _words(block: Ints) -> tuple[Ints, Ints, Ints]:
    """Where the runs of visible characters start and end, and how many each line has."""
    changes = np.flatnonzero(np.diff(block > _SPACE, prepend=False))
    starts, ends = changes[0::2], changes[1::2]
    before_line_end = np.searchsorted(starts, np.flatnonzero(block == _NEWLINE))
    return starts, ends, np.diff(before_line_end, prepend=0)


def _fields(block: Ints, separator: str) -> tuple[Ints, Ints, Ints]:
    ends = np.flatnonzero((block == ord(separator)) | (block == _NEWLINE))
    counts = np.diff(np.flatnonzero(block[ends] == _NEWLINE), prepend=-1)
    return *_trimmed(block, np.append(0, ends[:-1] + 1), ends), counts


def _trimmed(block: Ints, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    padded = (ends > starts) & ((block[starts] <= _SPACE) | (block[ends - 1] <= _SPACE))
    if not padded.any():
        return starts, ends
    visible = np.concatenate([[-1], np.flatnonzero(block > _SPACE), [len(block)]])
    starts = np.minimum(visible[np.searchsorted(visible, starts)], ends)
    return starts, np.maximum(visible[np.searchsorted(visible, ends) - 1] + 1, starts)


def _is_comment(block: Ints, starts: Ints, firsts: Ints, counts: Ints, marks: bytes) -> Flags:
    if not len(starts):
        return np.zeros(len(counts), dtype=bool)
    return (counts > 0) & np.isin(block[starts.take(firsts, mode="clip")], list(marks))


def _widths(filled: Flags, firsts: Ints, counts: Ints) -> Ints:
    if filled.all():
        return counts
    last_filled = np.maximum.accumulate(np.where(filled, np.arange(len(filled)), -1))
    return np.clip(last_filled[firsts + counts - 1] + 1 - firsts, 0, counts)
