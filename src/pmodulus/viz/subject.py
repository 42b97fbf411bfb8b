"""What a result is about, in the user's words: its ends, its traffic and its names."""

from fractions import Fraction
from functools import cached_property
from typing import Any

from ..families.trees.levels import is_short
from ..graphs.groups import Group, grouping
from ..results.digits import format_modulus
from ..results.pathways import has_pathways
from ..results.result import Result, solution_of
from ..support.arrays import Ints
from .contacts import times_of
from .wording import Names, counted, family_text, nodes_text, objects_name, short

VALUE_DIGITS = 6


class Subject:
    """A result, with the words that its figures, its report and its notebook display share."""

    def __init__(self, result: Result, by: str | None = None) -> None:
        self.result, self.graph, self.by = result, result.graph, by
        self.ends: dict[str, Ints] = solution_of(result).search.end_nodes()
        self.family = family_text(result.family, result.graph.nodes)
        self.objects = objects_name(result.family)
        self.is_walks = has_pathways(result)
        if by is not None:
            grouping(result.graph, by)  # refuses an unknown column
        groups = [each for each in map(self._given, self.ends) if isinstance(each, Group)]
        column = by or (groups[0].column if groups else None)
        self.names = Names(result.graph, column, times_of(result))

    @cached_property
    def holders(self) -> dict[str, str]:
        """Who has each role, such as {"source": "PAT"}."""
        holders = {}
        for role, nodes in self.ends.items():
            given, labels = self._given(role), self.graph.nodes
            if len(nodes) == 1 and not isinstance(given, Group):
                holders[role] = short(labels[int(nodes[0])])
            elif given is None:
                holders[role] = counted(len(nodes), self.names.node_noun)
            else:
                holders[role] = short(nodes_text(given, labels))
        return holders

    @property
    def is_connection(self) -> bool:
        """Whether the objects lead from one end to another."""
        return self.is_walks and len(self.ends) >= 2

    @property
    def measure(self) -> str:
        """What a removal takes from."""
        return "the connection" if self.is_connection else "the modulus"

    @property
    def traffic(self) -> str:
        """Such as "the traffic from PAT to ADM"."""
        if not self.is_connection:
            return f"the {self.objects}' traffic"
        return f"the traffic from {self.holders['source']} to {self.holders['target']}"

    @property
    def value(self) -> str:
        """The modulus; as a fraction too, if it is known as one."""
        decimal, exact = (
            format_modulus(self.result, VALUE_DIGITS),
            solution_of(self.result).fraction,
        )
        if exact is None or not is_short(exact):
            return decimal
        about = "about " * (Fraction(decimal) != exact)
        return f"exactly {exact}" + f" ({about}{decimal})" * (exact.denominator > 1)

    def _given(self, role: str) -> Any:
        return getattr(self.result.family, role, None)
