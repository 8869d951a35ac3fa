"""A shorter log for the page. Routes that were soon replaced are most of a large day's bytes."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

Event = Mapping[str, Any]

MOST_STEPS = 150_000


def thinned(events: Sequence[Event], most_steps: int = MOST_STEPS) -> list[Event]:
    """The log, with about `most_steps` planned steps at most. Only `routes` lose anything.

    The day is cut into as many spans as fit, and each keeps every vehicle's last route in it.
    """
    header, *rest = events
    plans = [event for event in rest if event["type"] == "plan"]
    if _steps(plans) <= most_steps:
        return list(events)
    spans = 512
    while _steps(kept := _last_in_each_span(plans, spans)) > most_steps and spans > 1:
        spans //= 2
    replacements = iter(kept)
    return [header, *(next(replacements) if event["type"] == "plan" else event for event in rest)]


def _steps(plans: Sequence[Event]) -> int:
    return sum(len(route) for plan in plans for route in plan["routes"].values())


def _last_in_each_span(plans: Sequence[Event], spans: int) -> list[Event]:
    start = plans[0]["time"]
    length = (plans[-1]["time"] - start) / spans or 1.0
    shown: dict[str, int] = {}
    kept: list[Event] = []
    for plan in reversed(plans):
        # The opening plan is a span of its own, so that the day does not start with no routes.
        span = math.ceil((plan["time"] - start) / length)
        routes = {name: route for name, route in plan["routes"].items() if shown.get(name) != span}
        shown |= dict.fromkeys(routes, span)
        kept.append({**plan, "routes": routes})
    return kept[::-1]
