"""The protocol that every policy implements."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from dispatcher.situation import Situation, Step

Plan = Mapping[str, Sequence[Step]]
"""New routes by vehicle id. A vehicle that is left out keeps the route that it has."""


def _carry_on(_share: float) -> bool:
    return True


@dataclass(frozen=True)
class Budget:
    """How much search one decision may take: `seconds` if given, else `effort`."""

    effort: float = 1.0
    seconds: float | None = None
    # A long search calls this now and then with the share done, and stops if it returns False.
    proceed: Callable[[float], bool] = _carry_on


class Policy(Protocol):
    """A dispatcher. One instance is made for a day, with no arguments, and may keep state."""

    def decide(self, situation: Situation, budget: Budget) -> Plan:
        """The routes to change. An offered order that is then in no route is refused."""
        ...
