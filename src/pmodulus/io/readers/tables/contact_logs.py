"""Telling a headerless log, 'time i j' or 'i j time', from a weighted list, 'i j weight'."""

import math
import re
from collections import Counter
from itertools import pairwise

import numpy as np

from ....graphs.times import is_clock_time, is_date
from ....support.arrays import Ints
from ..cells.indexing import index_labels
from ..cells.rows import CellRows
from ..records.repeats import Edges

_SAMPLE = 20_000
_UNIX_TIMES = range(700_000_000, 2_500_000_000)  # the years 1992 to 2049
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")


def starts_with_times(rows: CellRows) -> bool:
    """Whether columns 2 and 3 look more like the two ends than columns 1 and 2 do."""
    sample = rows[:: len(rows) // _SAMPLE + 1]
    first, second, third = (sample.column(place).texts() for place in range(3))
    if not all(text[:1].isdigit() for text in first):
        return False
    if not all(text.isdigit() for text in third):
        # Decimals are weights; words are nodes if column 2 has them too.
        return not any(re.fullmatch(r"[\d.,eE+-]*", text) for text in third) and (
            overlap(second, third) > overlap(first, second)
        )
    if _coincidences(second, third) > len(sample) / 200:
        return False  # nobody meets themselves, whereas a weight may well equal a node's number
    times, nodes = sample.column(0).digits(), sample.column(1).digits()
    shares_nodes = overlap(second, third) > overlap(first, second)
    if times.min() < 0 or nodes.min() < 0:
        return shares_nodes or all(re.match(r"\d+[-/:]\d+", text) for text in first)
    if shares_nodes and not _is_one_numbering(times, nodes):
        return True
    if _expected_coincidences(second, third) > 5 and shares_nodes:
        return True
    if not all(a <= b for a, b in pairwise(times.tolist())):
        return False
    if _coincidences(first, second) > 1 and overlap(second, third) > 0:
        return True
    if overlap(first, second) > 0:
        return False
    return _ticks_like_a_clock(times, nodes) or _are_alike(nodes, sample.column(2).digits(), times)


def may_start_with_times(rows: CellRows) -> bool:
    """Whether there are weaker signs, which a small weighted star or tree can show too."""
    sample = rows[:_SAMPLE]
    first, second, third = (sample.column(place).digits() for place in range(3))
    if min(first.min(), second.min(), third.min()) < 0 or (second == third).any():
        return False
    if len(sample) < 2 or (np.diff(first) < 0).any():
        return False
    counts_rows = first[0] <= 1 and (np.diff(first) == 1).all()
    is_chain = (np.abs(second - first)[:-1] == 1).all()
    if counts_rows and not is_chain and np.isin(third, second).any():
        return True
    if np.isin(first, second).any():
        return bool((first == second).any() and np.isin(third, second).any())
    pairs_recur = len(set(zip(second.tolist(), third.tolist(), strict=True))) <= len(sample) / 2
    interleaved = third.min() < second.max() and second.min() < third.max()
    return bool(third.min() > 1 and (pairs_recur or interleaved))


def ends_with_times(rows: CellRows) -> bool:
    """Whether column 3 holds dates, clock times, or Unix times as SNAP's networks have."""
    if is_date(first := rows.column(2).text(0)) or is_clock_time(first):
        return True
    values = rows[:_SAMPLE].column(2).digits()
    if all(_COMPACT_DATE.fullmatch(str(value)) for value in values.tolist()):
        return True
    for ticks_a_second in (1, 10**3, 10**6):
        seconds = values // ticks_a_second
        if int(seconds.min()) in _UNIX_TIMES and int(seconds.max()) in _UNIX_TIMES:
            return bool((seconds % 1000).any())
    return False


def signs_of_time_last(rows: CellRows, directed: bool) -> tuple[int, bool]:
    """How far column 3 behaves as a time (0 to 2), and whether some pair has several values in it.

    A log lists a pair's contacts in order, and its clock ticks in round steps. Weights seldom do,
    unless the rows were sorted by them: so order alone is only a sign, and a falling order none.
    """
    sample = rows[:_SAMPLE]
    texts = sample.column(2).texts()
    if len(texts) < 3 or not all(re.fullmatch(r"\d{1,18}(\.\d+)?", text) for text in texts):
        return 0, False
    values = np.array(texts, dtype=float)
    _, tails, heads = index_labels(sample.column(0), sample.column(1))
    keys = Edges(tails, heads, sample.lines).keys(directed)
    order = np.argsort(keys, kind="stable")
    steps = np.diff(values[order])[np.diff(keys[order]) == 0]
    n_rises, n_falls = int((steps > 0).sum()), int((steps < 0).sum())
    pairs_recur = n_rises + n_falls > 0
    ticks = math.gcd(*sample.column(2).digits().tolist()) >= 10
    is_spread = len(set(texts)) >= 20 and (values == values.min()).mean() < 0.1
    if ticks and is_spread and max(n_rises, n_falls) > 1000 + 20 * min(n_rises, n_falls):
        return 2, True
    is_sorted = (np.diff(values) >= 0).all() and values[0] < values[-1]
    signs = [
        ticks and is_spread and (pairs_recur or is_sorted),
        is_sorted and pairs_recur and (ticks or (len(texts) >= 6 and np.ptp(values) > 9)),
        is_spread and n_rises > 20 + 20 * n_falls,
    ]
    return int(any(signs)), pairs_recur


def overlap(left: list[str], right: list[str]) -> float:
    """The share of all their values that two columns have in common."""
    return len(set(left) & set(right)) / len(set(left) | set(right))


def _coincidences(left: list[str], right: list[str]) -> int:
    return sum(a == b for a, b in zip(left, right, strict=True))


def _expected_coincidences(left: list[str], right: list[str]) -> float:
    """How many rows would have equal cells if the two columns were unrelated."""
    counts = Counter(right)
    return sum(counts[text] for text in left) / len(left)


def _is_one_numbering(left: Ints, right: Ints) -> bool:
    """Whether the columns together fill most of a range, as node numbers do."""
    numbers = np.union1d(left, right)
    return len(numbers) > 0.6 * (numbers[-1] - numbers[0] + 1)


def _are_alike(second: Ints, third: Ints, first: Ints) -> bool:
    """Whether columns 2 and 3 hold numbers of one large size, and column 1 far larger ones."""
    both = np.concatenate([second, third])
    least, most = int(both.min()), int(both.max())
    return len(first) > 1 and least >= 100 and most < 10 * least and first.min() > 10 * most


def _ticks_like_a_clock(times: Ints, nodes: Ints) -> bool:
    if times[0] == times[-1]:
        return False
    step = math.gcd(*times.tolist())
    in_steps = step >= 10 > math.gcd(*nodes.tolist())
    return in_steps or (int(times[0]) in _UNIX_TIMES and int(nodes.max()) not in _UNIX_TIMES)
