"""Two solvers for one quadratic problem over a pool of objects.

Both change `multipliers` and `density` in place, the density by slope * (N^T change), until every
length is at least the target, and equal to it where the multiplier is positive.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats
from ..families.objects import Objects
from ..kernels.active_set import LEAST_PIVOT, build_factor, pivot_to_optimum
from ..kernels.hildreth import conjugate_gradients, coordinate_sweeps, row_curvatures
from ..kernels.rows import combine_rows
from ..watch import Watch

_MOST_ROWS_WITHOUT_LAPACK = 400  # below this, starting BLAS threads costs more than the work


class Quadratic(NamedTuple):
    objects: Objects
    slope: Floats
    density: Floats
    target: float
    multipliers: Floats


class QuadraticSolver(ABC):
    @abstractmethod
    def solve(self, problem: Quadratic, tolerance: float, watch: Watch) -> None:
        """Bring the lengths within `tolerance` of what they should be, or get closer."""

    def forget(self, kept: Flags) -> None:  # noqa: B027
        """The pool has dropped the objects that are not kept; their multipliers were 0."""


class ActiveSet(QuadraticSolver):
    """For few long objects. The factor carries over for as long as the slope is the same array."""

    def __init__(self) -> None:
        self._slope: Floats | None = None
        self._size = 0
        self._active = np.empty(0, dtype=np.int64)
        self._factor = np.empty((0, 0))

    def solve(self, problem: Quadratic, tolerance: float, watch: Watch) -> None:
        objects, *numbers = problem
        if problem.slope is not self._slope:
            self._factorise(problem, watch)
        while True:
            if self._size == len(self._active):
                self._resize(self._size + max(32, self._size // 2))
            state = (self._factor, self._active, self._size, tolerance, watch.flag)
            size = len(objects.rows.edges) / 5 + len(objects) ** 2 / 10
            self._size = watch.run(size, pivot_to_optimum, objects.rows, *numbers, *state)
            if self._size < len(self._active):
                return

    def forget(self, kept: Flags) -> None:
        active = self._active[: self._size]
        if kept[active].all():
            active[:] = (np.cumsum(kept) - 1)[active]
        else:
            self._slope = None

    def _resize(self, capacity: int) -> None:
        size = self._size
        factor, active = np.empty((capacity, capacity)), np.empty(capacity, dtype=np.int64)
        factor[:size, :size], active[:size] = self._factor[:size, :size], self._active[:size]
        self._factor, self._active = factor, active

    def _factorise(self, problem: Quadratic, watch: Watch) -> None:
        active = np.flatnonzero(problem.multipliers > 0)
        size, self._size = len(active), 0
        if size >= len(self._active):
            self._resize(size + max(32, size // 2))
        self._active[:size] = active
        if size <= _MOST_ROWS_WITHOUT_LAPACK:
            build_factor(problem.objects.rows, problem.slope, self._factor, self._active, size)
        else:
            work = (problem.objects.take(active), problem.slope)
            self._factor[:size, :size] = watch.run(size**2 / 50, _overlap_factor, *work)
        self._size, self._slope = size, problem.slope


def _overlap_factor(objects: Objects, slope: Floats) -> Floats:
    size, n_edges = len(objects), len(slope)
    starts, edges, amounts = objects.rows
    users = np.bincount(edges, minlength=n_edges)
    n_used = np.count_nonzero(users)
    scaled = amounts * np.sqrt(slope[edges])
    if size**2 * n_used < 100.0 * (users @ users):
        places = np.repeat(np.arange(size) * n_used, np.diff(starts))
        places += (np.cumsum(users > 0) - 1)[edges]
        dense = np.bincount(places, scaled, size * n_used).reshape(size, n_used)
        overlap = dense @ dense.T
    else:
        sparse = Objects.of(starts, edges, objects.tags, scaled).matrix(n_edges)
        overlap = (sparse @ sparse.T).toarray()
    diagonal, shift = overlap.diagonal().copy(), LEAST_PIVOT / 10
    while True:
        np.fill_diagonal(overlap, diagonal * (1 + shift))
        try:
            return np.linalg.cholesky(overlap).T
        except np.linalg.LinAlgError:
            if shift > 1:
                raise
            shift *= 10


class CoordinateAscent(QuadraticSolver):
    """For many short objects: sweeps find the active ones, conjugate gradients converge on them."""

    _SWEEPS, _GRADIENT_STEPS, _CYCLES = 15, 150, 4

    def solve(self, problem: Quadratic, tolerance: float, watch: Watch) -> None:
        objects, *numbers = problem
        size = len(objects.rows.edges) / 5
        curvature = row_curvatures(objects.rows, problem.slope)
        for _ in range(self._CYCLES):
            limits = (self._SWEEPS, tolerance, watch.flag)
            error = watch.run(size, coordinate_sweeps, objects.rows, *numbers, curvature, *limits)
            if error <= tolerance:
                return
            self._accelerate(problem, curvature, tolerance, watch)
            watch.check()

    def _accelerate(
        self, problem: Quadratic, curvature: Floats, tolerance: float, watch: Watch
    ) -> None:
        objects, slope, density, target, multipliers = problem
        free = multipliers > 0
        active, room = objects.take(free), multipliers[free]
        shortfall = target - active.lengths(density)
        task = (slope, shortfall, curvature[free], room, self._GRADIENT_STEPS, tolerance / 2)
        size = len(active.rows.edges)
        direction = watch.run(size, conjugate_gradients, active.rows, *task, watch.flag)
        for halvings in range(12):
            change = np.maximum(direction / 2**halvings, -room)
            usage = combine_rows(active.rows, change, len(slope))
            if (shortfall * change).sum() > (usage * usage * slope).sum() / 2:
                multipliers[free] += change
                density += slope * usage
                return
