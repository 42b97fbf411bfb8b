"""What the entries of a matrix mean, in whichever format they came."""

from dataclasses import replace

import numpy as np

from ....graphs.columns import Columns
from ....graphs.convert import equal_up_to_rounding
from ....graphs.labels import ListedLabels, NodeLabels, NumberedLabels
from ....support.words import counted
from ..faults import Fault, quoted
from ..options import Options
from .draft import Draft
from .numbering import require_node_count
from .repeats import Edges, count_repeats, merged
from .weights import Weights, weight_name

TWO_MODE_ADVICE = "If its rows and its columns are different nodes, give --format two-mode."
_BYTES_PER_LABEL = 100


def matrix_draft(
    kind: str,
    nodes: NodeLabels,
    entries: Edges,
    options: Options,
    *,
    half: bool = False,
    symmetric: bool | None = None,
) -> Draft:
    """A zero is no edge, entries at one place add up, and a symmetric matrix is undirected.

    With `half`, each entry stands for its mirror image too. `symmetric` is for those who know.
    """
    notes = []
    if entries.values is not None and not entries.values.all():
        notes.append(f"{counted(int((entries.values == 0).sum()), 'stored zero')} dropped")
        entries = entries[entries.values != 0]
    keys = entries.keys(directed=True)
    if options.repeats is None and (n_repeats := count_repeats(keys)):
        entries = merged(entries, keys, "sum")
        verb = "merged" if entries.values is None else "added up"
        notes.append(f"{counted(n_repeats, 'repeated value')} {verb}")
    symmetric = is_symmetric(entries) if symmetric is None else symmetric
    if symmetric and not options.directed:
        entries = entries[entries.tails <= entries.heads]
    own = None if entries.values is None else "value"
    used = weight_name([own] if own else [], own, options) is not None
    draft = Draft(kind, nodes, entries.tails, entries.heads, entries.lines, notes=notes)
    if entries.values is not None and not (entries.values == 1).all():
        draft.edge_columns = Columns({"weight": entries.values})
        draft.weights = Weights(entries.values, "the entries") if used else Weights()
    draft.directed = not (symmetric or half)
    if half and not symmetric:
        draft.two_way = np.ones(len(entries), dtype=bool)
    return draft


def two_mode_draft(
    kind: str,
    shape: tuple[int, int],
    entries: Edges,
    options: Options,
    row_labels: list[str] | None = None,
    column_labels: list[str] | None = None,
) -> Draft:
    """Each entry joins a row to a column, both counted from 0. A node's `mode` says which it is."""
    require_node_count(sum(shape), None, _BYTES_PER_LABEL)
    sides = [row_labels or [], column_labels or []]
    for side in sides:
        require_distinct(side)
    clash = not set(sides[0]).isdisjoint(sides[1])
    labels = [
        f"{letter}{label}" if clash or not side else str(label)
        for letter, side, size in zip("RC", sides, shape, strict=True)
        for label in side or range(1, size + 1)
    ]
    require_distinct(labels)
    entries = replace(entries, heads=entries.heads + shape[0])
    draft = matrix_draft(kind, ListedLabels(labels), entries, options, symmetric=False)
    draft.directed = False
    modes = np.array(["row", "column"], dtype=object)
    draft.node_columns = Columns(lambda: {"mode": np.repeat(modes, shape)})
    if all(shape):
        firsts = quoted(labels[0]), quoted(labels[shape[0]])
        draft.notes.append(f"two-mode: rows from {firsts[0]} on, columns from {firsts[1]} on")
    return draft


def matrix_nodes(size: int, labels: list[str] | None, notes: list[str]) -> NodeLabels:
    """The nodes of a square matrix: its labels, or else the numbers from 1."""
    if labels:
        require_distinct(labels)
        return ListedLabels(labels)
    require_node_count(size, None)
    notes.append("nodes are numbered from 1")
    return NumberedLabels(np.arange(1, size + 1), as_text=True)


def require_distinct(labels: list[str]) -> None:
    """Refuse a label that stands twice."""
    last_place = {label: place for place, label in enumerate(labels)}
    if len(last_place) < len(labels):
        twice = next(label for at, label in enumerate(labels) if last_place[label] != at)
        raise Fault(f"two rows or columns of the matrix are labelled {quoted(twice)}.")


def not_square(shape: tuple[int, ...], line: int | None = None, advice: str = "") -> Fault:
    """The refusal of a rectangular matrix."""
    size = " by ".join(f"{side:,}" for side in shape)
    return Fault(
        f"an adjacency matrix must be square, not {size}. {TWO_MODE_ADVICE}{advice}",
        line,
        "format=",
    )


def is_symmetric(entries: Edges) -> bool:
    """Whether each entry has its mirror image, up to rounding."""
    if np.count_nonzero(entries.tails < entries.heads) != (entries.tails > entries.heads).sum():
        return False
    keys = entries.keys(directed=True)
    mirrored = replace(entries, tails=entries.heads, heads=entries.tails).keys(directed=True)
    if not np.array_equal(np.sort(keys), np.sort(mirrored)):
        return False
    if entries.values is None:
        return True
    values, images = (entries.values[each.argsort(kind="stable")] for each in (keys, mirrored))
    return bool((equal_up_to_rounding(values, images) | np.isnan(values) & np.isnan(images)).all())
