"""Guesses at the orders still to come, from past days or from the orders seen so far.

A guess is an optional order with a small prize. No vehicle drives to one, but a plan that has
room for the guesses has room for the orders that really come.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from dispatcher.genetic.tuning import K
from dispatcher.situation import Situation
from dispatcher.terms import Terms
from scenarios.model import Order, Scenario, Stop


class Foresight:
    """Keeps a sample of the future, and renews a little of it at each decision."""

    def __init__(self, terms: Terms, history: Sequence[Scenario], seed: int):
        self._terms, self._chance = terms, np.random.default_rng((seed, 1 << 20))
        self._seen: dict[str, Order] = {}
        self._models: list[Order] = []  # for their places
        self._phoned: list[Order] = []
        self._calls: list[float] = []
        self._deadlines: list[float] = []
        self._past = [o for day in history for o in day.orders if (o.known or -math.inf) > terms.start]
        self._past_calls = np.array([order.known for order in self._past])
        self._days = len(history)
        self._guesses: dict[str, Order] = {}
        self._made = 0

    def guesses(self, situation: Situation, prize: float) -> dict[str, Order]:
        """The sample for this moment."""
        now = situation.now
        self._learn(now, (situation.orders[name] for name in situation.offered))
        weights = self._weights(now)
        expected = float(weights.sum())
        wanted = int(min(K.gshare * expected, K.gcap))
        fresh = self._chance.random(len(self._guesses)) >= K.churn
        kept = [
            guess
            for guess, stays in zip(self._guesses.values(), fresh, strict=True)
            if stays and guess.known > now
        ][:wanted]
        if wanted > len(kept):
            for index in self._chance.choice(len(weights), wanted - len(kept), p=weights / expected):
                kept.append(self._guess(situation, index, K.prize * prize))
        self._guesses = {guess.id: guess for guess in kept}
        return self._guesses

    def _learn(self, now: float, orders: Iterable[Order]) -> None:
        for order in orders:
            if self._seen.setdefault(order.id, order) is not order or order in self._models[-1:]:
                continue
            self._models.append(order)
            if now > self._terms.start:
                self._phoned.append(order)
                self._calls.append(now)
                self._deadlines.append(self._deadline(order))

    def _deadline(self, order: Order) -> float:
        first = next(iter(order.stops.values()))
        return min(self._terms.end, self._terms.windows(first)[-1][1])

    def _weights(self, now: float) -> np.ndarray:
        if self._past:
            return (self._past_calls > now) / self._days
        elapsed = max(now - self._terms.start, K.prior * self._terms.length)
        start = self._terms.start
        ends = start + K.horizon * (np.array(self._deadlines) - start)
        return np.maximum(0.0, ends - now) / elapsed

    def _guess(self, situation: Situation, index: int, prize: float) -> Order:
        now = situation.now
        self._made += 1
        if self._past:
            model = source = self._past[index]
            known = model.known
        else:
            model = self._phoned[index]
            source = self._models[self._chance.integers(len(self._models))]
            start = self._terms.start
            known = now + (start + K.horizon * (self._deadlines[index] - start) - now) * self._chance.random() ** K.skew
        if source.stops.keys() != model.stops.keys():
            source = model
        stops = {}
        for kind, stop in model.stops.items():
            windows = self._terms.windows(stop)
            latest = stop.windows[-1].latest if stop.windows else stop.latest
            opens = min(max(windows[0][0], known + K.lag * self._terms.length), windows[-1][1])
            stops[kind] = stop.model_copy(
                update={"place": source.stops[kind].place, "windows": (), "earliest": opens, "latest": latest, "meeting_points": source.stops[kind].meeting_points}
            )
        return model.model_copy(
            update={
                **stops,
                "id": f"\0{self._made}",
                "known": known,
                "penalty": prize,
                "vehicle": None,
                "car": None,
                "preferences": {},
                "waiting_cost": (),
            }
        )
