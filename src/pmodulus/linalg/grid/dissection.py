"""Nested dissection of a regular mesh (George, 1973), which needs no search.

A box of cells is halved by a line of cells, and so is each half. A *front* is the cells of such a
line, or of a box too small to halve, followed by the *ring*: the cells around the box.
"""

from typing import NamedTuple

import numpy as np

from ...support.arrays import Ints
from ...support.jit import heavy_kernel

Box = tuple[int, int, int, int]  # top, bottom, left and right, as for slices
PARENT, DEPTH, START, SIZE, N_OWN, TOP, BOTTOM, LEFT, RIGHT = range(9)


class Subtree(NamedTuple):
    """The fronts in a box. Cells go by their number in `cells`."""

    cells: Ints  # (row, column, node) of the ring's cells, and then of each front's own
    fronts: Ints  # parents first; a row of the nine numbers above for each, with its own cells' box
    members: Ints  # from START, the SIZE cells of each front, in the order of their elimination
    in_parent: Ints  # beside `members`, the place of a ring's cell in the parent's front


@heavy_kernel
def halved(box: Box) -> tuple[Box, Box, Box]:
    """The line across the box's longer side, and the two halves."""
    top, bottom, left, right = box
    if bottom - top > right - left:
        at = (top + bottom) // 2
        return (at, at + 1, left, right), (top, at, left, right), (at + 1, bottom, left, right)
    at = (left + right) // 2
    return (top, bottom, at, at + 1), (top, bottom, left, at), (top, bottom, at + 1, right)


@heavy_kernel
def dissect(
    node: Ints, whole: Box, ring: Ints, n_inside: int, leaf_area: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """The `Subtree` of a box with this ring. `node` is negative on the cells to leave out."""
    cells, n_cells = np.empty((len(ring) + n_inside, 3), np.int32), len(ring)
    for cell in range(n_cells):
        for part in range(3):
            cells[cell, part] = ring[cell, part]
    fronts, n_fronts = np.empty((n_inside + 1, 9), np.int64), 0
    members = np.empty(10 * len(cells), np.int32)
    in_parent, end = np.empty(len(members), np.int32), 0
    waiting = [(whole, -1)]
    while waiting:
        box, parent = waiting.pop()
        line, first, second = halved(box)
        is_leaf = (box[1] - box[0]) * (box[3] - box[2]) <= leaf_area
        own, start, first_own = box if is_leaf else line, end, n_cells
        for row in range(own[0], own[1]):
            for column in range(own[2], own[3]):
                if node[row, column] >= 0:
                    cells[n_cells, 0], cells[n_cells, 1] = row, column
                    cells[n_cells, 2] = node[row, column]
                    n_cells += 1
        n_own = n_cells - first_own
        if n_own or parent < 0:
            n_above = len(ring) if parent < 0 else fronts[parent, SIZE]
            if end + n_own + n_above > len(members):
                members = np.concatenate((members, members))
                in_parent = np.concatenate((in_parent, in_parent))
            for cell in range(first_own, n_cells):
                members[end] = cell
                end += 1
            # A ring is drawn from the parent's front, so it is in the order of elimination too.
            for place in range(n_above):
                cell = place if parent < 0 else members[fronts[parent, START] + place]
                row, column = cells[cell, 0], cells[cell, 1]
                members[end], in_parent[end] = cell, place
                is_near = (box[0] - 1 <= row) & (row <= box[1])
                end += (parent < 0) | (is_near & (box[2] - 1 <= column) & (column <= box[3]))
            depth = 0 if parent < 0 else fronts[parent, DEPTH] + 1
            for part, value in enumerate((parent, depth, start, end - start, n_own, *own)):
                fronts[n_fronts, part] = value
            parent, n_fronts = n_fronts, n_fronts + 1
        if not is_leaf:
            waiting.append((first, parent))
            waiting.append((second, parent))
    return cells, fronts[:n_fronts].copy(), members[:end], in_parent[:end]
