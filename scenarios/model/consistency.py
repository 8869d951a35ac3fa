"""Checks that span the parts of a scenario."""

from collections import Counter
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from scenarios.model.scenario import Scenario


def require_consistent(scenario: "Scenario") -> None:
    """Raise ValueError, naming the part, where one part contradicts another."""
    for what, parts in (("order", scenario.orders), ("vehicle", scenario.vehicles)):
        for name, count in Counter(part.id for part in parts).items():
            if count > 1:
                raise ValueError(f"{count} {what}s have the id {name!r}")
