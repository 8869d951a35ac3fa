"""Bouly and Moukrim's destruction and repair for field crews, compiled."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats, Ints = NDArray[np.float64], NDArray[np.int64]

BREAK = -1  # in a route, the agent's next break
DETOUR, GAP, COST = WAYS = range(3)  # to rank an insertion

_compiled = njit(_nrt=False)  # Nothing is allocated, so no references need be counted.


class Crews(NamedTuple):
    """A day of n jobs and m agents. Places are the jobs, then the starts, then the ends."""

    distances: Floats
    durations: Floats
    windows: Floats  # job, window, (opens, closes); the last one is repeated
    services: Floats
    penalties: Floats
    waiting: Floats  # job, point, (time, cost); the last one is repeated
    preferences: Floats  # job, agent; infinite where the agent may not do the job
    appointments: Floats  # job: its service time if it is an appointment that is not pinned
    pinned: Floats  # job: its service time if it is pinned
    not_before: Floats  # job, agent: noon for an appointment of an agent on call
    shifts: Floats  # agent, (start, end)
    breaks: Floats  # agent, break, (opens, closes, duration)
    caps: Floats  # agent, (share, free time); infinite free time where there is no cap
    rates: Floats  # agent, (fixed, per distance, per time, speed)


class Routes(NamedTuple):
    """A plan."""

    steps: Ints  # agent, position
    lengths: Ints
    costs: Floats
    agents: Ints  # by job; -1 for a job that is not done


@_compiled
def _waiting_cost(points: Floats, job: int, start: float) -> float:
    if start <= points[job, 0, 0]:
        return points[job, 0, 1]
    for point in range(1, points.shape[1]):
        before, after = points[job, point - 1, 0], points[job, point, 0]
        if start < after:
            share = (start - before) / (after - before)
            return (1 - share) * points[job, point - 1, 1] + share * points[job, point, 1]
    return points[job, -1, 1]


@_compiled
def _drive(day: Crews, plan: Routes, agent: int, job: int, at: int) -> tuple[float, float, float]:
    """The route's cost with `job` put at position `at`, its detour, and the gap that it takes.

    With `at` below 0 nothing is added. The cost is infinite where a rule is broken.
    """
    jobs, agents, length = len(day.services), len(day.shifts), plan.lengths[agent] + (at >= 0)
    here, time, cost, speed = jobs + agent, day.shifts[agent, 0], 0.0, day.rates[agent, 3]
    rests, booked, pinned, origin, since, detour, gap = 0, 0.0, 0.0, -1, 0.0, 0.0, 0.0
    for position in range(length + 1):
        if position == length:
            there = jobs + agents + agent
        else:
            there = job if position == at else plan.steps[agent, position - (0 <= at < position)]
        if there == BREAK:
            time = max(time, day.breaks[agent, rests, 0])
            if time > day.breaks[agent, rests, 1]:
                return np.inf, 0.0, 0.0
            time, rests = time + day.breaks[agent, rests, 2], rests + 1
            continue
        if position == at:
            origin, since = here, time
        driving = day.durations[here, there] / speed
        cost += day.rates[agent, 1] * day.distances[here, there] + day.rates[agent, 2] * driving
        time += driving
        if there < jobs:
            time, window = max(time, day.not_before[there, agent]), 0
            while time > day.windows[there, window, 1]:
                window += 1
                if window == day.windows.shape[1]:
                    return np.inf, 0.0, 0.0
            time = max(time, day.windows[there, window, 0])
        if origin >= 0 and here == job:
            detour = day.distances[origin, job] + day.distances[job, there]
            detour, gap = detour - day.distances[origin, there], time - since
        if there < jobs:
            cost += _waiting_cost(day.waiting, there, time) + day.preferences[there, agent]
            booked, pinned = booked + day.appointments[there], pinned + day.pinned[there]
            here, time = there, time + day.services[there]
    if rests == length:
        return 0.0, 0.0, 0.0
    if time > day.shifts[agent, 1] or booked > day.caps[agent, 0] * max(
        0, day.caps[agent, 1] - pinned
    ):
        return np.inf, 0.0, 0.0
    return cost + day.rates[agent, 0], detour, gap


@_compiled
def _rank(day: Crews, plan: Routes, agent: int, job: int, ranks: Floats, places: Ints) -> None:
    """Note the job's best position with the agent, in each of the three ways."""
    for way in range(3):
        ranks[way, job, agent] = np.inf
    if day.preferences[job, agent] == np.inf:
        return
    # A preference is a cost here, so as a factor on the penalty it is 1 - cost / penalty.
    worth = max(1e-9, day.penalties[job] - day.preferences[job, agent])
    # No one job pays for a shift, so the first is judged without that cost.
    hire = day.rates[agent, 0] if plan.costs[agent] == 0 else 0.0
    for at in range(plan.lengths[agent] + 1):
        cost, detour, gap = _drive(day, plan, agent, job, at)
        change = cost - plan.costs[agent] - day.penalties[job]
        if change < hire:
            for way in range(3):
                rank = change if way == COST else (detour if way == DETOUR else gap) / worth
                if rank < ranks[way, job, agent]:
                    ranks[way, job, agent], places[way, job, agent] = rank, at


@_compiled
def _insert(plan: Routes, agent: int, job: int, at: int) -> None:
    for position in range(plan.lengths[agent], at, -1):
        plan.steps[agent, position] = plan.steps[agent, position - 1]
    plan.steps[agent, at], plan.agents[job] = job, agent
    plan.lengths[agent] += 1


@_compiled
def remove(day: Crews, plan: Routes, removed: Ints) -> None:
    """Take the jobs out, but for any that would leave a break where the route is then late."""
    for job in removed:
        agent, at = plan.agents[job], 0
        while plan.steps[agent, at] != job:
            at += 1
        plan.lengths[agent] -= 1
        for position in range(at, plan.lengths[agent]):
            plan.steps[agent, position] = plan.steps[agent, position + 1]
        cost, _, _ = _drive(day, plan, agent, job, np.int64(-1))
        if cost < np.inf:
            plan.costs[agent], plan.agents[job] = cost, -1
        else:
            _insert(plan, agent, job, at)


@_compiled
def rank_all(day: Crews, plan: Routes, ranks: Floats, places: Ints) -> None:
    """Fill `ranks` and `places`, by way, job and agent, for the jobs that are not done."""
    for job in range(len(plan.agents)):
        for agent in range(len(plan.lengths) if plan.agents[job] < 0 else 0):
            _rank(day, plan, agent, job, ranks, places)


@_compiled
def rebuild(day: Crews, plan: Routes, way: int, ranks: Floats, places: Ints) -> float:
    """Parallel best insertion. Gives the cost of the routes and the penalties."""
    while True:
        least, job, agent, total = np.inf, -1, -1, 0.0
        for one in range(len(plan.agents)):
            if plan.agents[one] < 0:
                total += day.penalties[one]
                for by in range(len(plan.lengths)):
                    if ranks[way, one, by] < least:
                        least, job, agent = ranks[way, one, by], one, by
        if job < 0:
            for cost in plan.costs:
                total += cost
            return total
        plan.costs[agent], _, _ = _drive(day, plan, agent, job, places[way, job, agent])
        _insert(plan, agent, job, places[way, job, agent])
        for other in range(len(plan.agents)):
            if plan.agents[other] < 0:
                _rank(day, plan, agent, other, ranks, places)
