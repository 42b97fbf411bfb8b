"""The exceptions and the warning that callers may catch."""

from typing import Any


class InputError(ValueError):
    """The input cannot be used. The message names the cause and, where there is one, the cure."""

    def __init__(self, cause: object = "", advice: str = "") -> None:
        """A front end may put advice of its own after the cause."""
        super().__init__(f"{cause} {advice}" if advice else cause)
        self.cause, self.advice = cause, advice


class ObjectError(InputError):
    """One of a list of objects is at fault. A front end may call it by another name."""

    def __init__(self, name: str, fault: str = "", index: int = 0) -> None:
        super().__init__(f"{name}: {fault}" if fault else name)
        self.fault, self.index = fault, index


class TooLargeError(InputError, MemoryError):
    """The work asked for would not fit in memory, and was refused before it began."""


class ConvergenceWarning(UserWarning):
    """A solve stopped short of ``tol``. Its bounds are still true."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. ``result`` holds the best bounds found until then."""

    def __init__(self, result: Any) -> None:
        super().__init__(f"the modulus is between {result.lower:.9g} and {result.upper:.9g}")
        self.result = result


class OracleUnavailable(InputError):
    """Raised by the stand-in for an oracle whose function was not saved with its result."""
