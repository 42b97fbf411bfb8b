"""The flags that write a result to files."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..result import Result


@dataclass(frozen=True)
class Outputs:
    def check(self, source: str) -> None:
        """Refuse, before any work, a path that cannot be written."""

    def write(self, result: "Result") -> None:
        """Write each file that was asked for."""
