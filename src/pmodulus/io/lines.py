"""A small text file of the user's, such as a list of walks or a ranking, line by line."""

from .readers.faults import Fault
from .readers.source import load, name_of
from .readers.text import plain_text


def numbered_lines(path: str, encoding: str | None) -> list[tuple[int, str]]:
    """Each line, trimmed, with its number from 1."""
    try:
        text = plain_text(load(path)[0], encoding).decode()
    except Fault as fault:
        raise fault.explained(name_of(path), "line") from None
    return list(enumerate(map(str.strip, text.split("\n")), 1))
