"""From a genome back to the steps that the world takes."""

import math
from collections.abc import Sequence

from dispatcher.genetic.encoding import Encoding
from dispatcher.kernel import entry
from dispatcher.kernel.day import NONE
from dispatcher.kernel.state import Search
from dispatcher.situation import Step


def steps_for(
    encoding: Encoding, search: Search, number: int, nodes: Sequence[int]
) -> tuple[Step, ...]:
    """A route with its breaks, its meeting points and its moment to set out."""
    day, named = encoding.day, encoding.nodes.steps
    vehicle = day.vehicles[number]
    if vehicle.owner == NONE and not len(vehicle.breaks) and not day.duration_cost:
        return tuple(named[node] for node in nodes)
    search.draft.data[: len(nodes)] = nodes
    entry.describe(search, number, len(nodes))
    steps = []
    for row in range(search.rows - 1):
        timing = search.sheet[row]
        step = named[timing.node]
        if vehicle.owner != NONE:
            step = step._replace(place=encoding.places.place(timing.place))
        if row == search.first_out and search.set_out > -math.inf:
            step = step._replace(leave_after=search.set_out)
        steps.append(step)
    return tuple(steps)
