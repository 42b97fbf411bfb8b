"""The commands that work on a saved result."""

from typing import Annotated

import typer

from .command import CHECK_FAILED
from .compiling import announce_compiling
from .outputs import Outputs
from .reading import JsonFlag
from .text import print_json, printable

SavedArgument = Annotated[str, typer.Argument(metavar="SAVED", help="A file that --save wrote.")]


def verify(saved: SavedArgument, json: JsonFlag = False) -> int:
    """Recompute the bounds of a saved result from its density and its pmf."""
    from ..graph import describe
    from ..io.saved import load
    from ..io.saved.archive import BrokenProof
    from ..verification import TOLERANCE, Verification

    announce_compiling()
    try:
        result = load(saved)
    except BrokenProof as fault:
        found = Verification(0.0, None, TOLERANCE, (str(fault),), ())
    else:
        if not json:
            print(printable(f"Mod_{result.p:g} of {result.family!r} on {describe(result.graph)}"))
        found = result.verify()
    if json:
        print_json({"verified": bool(found)} | vars(found))
    else:
        print(*map(printable, str(found).splitlines()), sep="\n")
    return 0 if found else CHECK_FAILED


def report(
    saved: SavedArgument,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="The page to write, as .html.")
    ],
) -> None:
    """Write the interactive page for a saved result."""
    from ..io.saved import load

    exports = Outputs(report=output).planned([saved], lambda: load(saved))
    announce_compiling()
    exports.write()
