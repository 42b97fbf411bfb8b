"""Sharing the parts of one computation among threads."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from .cores import one_blas_thread
from .watch import Watch

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Threads:
    """How many threads a computation may use, what stops them, and who hears of their progress."""

    watch: Watch
    count: int = 1
    show: Callable[[float, str], None] = lambda share, stage: None

    def map(
        self, stage: str, size: float, function: Callable[[Any], _Value], parts: Sequence[Any]
    ) -> list[_Value]:
        """The function's value for each part. `size` is as for `Watch.run`."""
        waiting, values = deque(enumerate(parts)), dict[int, _Value]()

        def serve(thread: int) -> None:
            while not self.watch.flag[0]:
                try:
                    index, part = waiting.popleft()
                except IndexError:
                    return
                try:
                    values[index] = function(part)
                except BaseException:
                    waiting.clear()
                    raise
                self.show(len(values) / len(parts), stage)

        self.show(0.0, stage)
        with one_blas_thread():
            self.watch.map(size, serve, range(min(self.count, len(parts))))
        self.watch.check()
        return [values[index] for index in range(len(parts))]
