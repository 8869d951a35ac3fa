"""The genetic dispatcher as a policy: one decision from start to finish."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from dispatcher.genetic.decoding import steps_for
from dispatcher.genetic.encoding import Encoding
from dispatcher.genetic.individual import Genome, Individual, fittest, padded, route, with_routes
from dispatcher.genetic.island import Island
from dispatcher.genetic.meter import WORK_PER_SECOND, Meter, wall_clock
from dispatcher.genetic.parts import Parts
from dispatcher.genetic.tuning import K
from dispatcher.kernel import entry
from dispatcher.kernel.day import NONE
from dispatcher.policy import Budget, Plan
from dispatcher.situation import Situation, Step
from scenarios import Scenario

_ALL_PARTS = Parts()


class Genetic:
    """A memetic search. Under `Budget.effort`, its plans follow from the seed and the threads."""

    def __init__(
        self,
        seed: int = 0,
        threads: int = 1,
        history: Sequence[Scenario] = (),
        parts: Parts = _ALL_PARTS,
    ):
        self._seed, self._threads, self._history, self._parts = seed, threads, history, parts
        self._encoding: Encoding | None = None
        self._islands: list[Island] = []
        self._given: Genome = np.empty((0, 1), np.int64)  # the routes as the world has them
        self._savings = 0.0

    @staticmethod
    def prepare() -> None:
        """Load the compiled search, or compile it and say so."""
        entry.prepare()

    @property
    def work(self) -> int:
        """The work counted so far, on all threads."""
        return sum(island.educator.search.work for island in self._islands)

    def routes(self) -> list[tuple[str, tuple[Step, ...]]]:
        """The pool of good routes that the last decision met, each with a vehicle for it."""
        encoding = self._encoding
        return [
            (
                encoding.fleet.names[column.vehicle],
                steps_for(encoding, island.educator.search, column.vehicle, column.nodes),
            )
            for island in self._islands
            for column in island.pool.columns.values()
            if encoding
        ]

    def decide(self, situation: Situation, budget: Budget) -> Plan:
        """Take in what has changed, search within the budget, and return the changed routes."""
        self.prepare()
        began, opening = wall_clock(), self._encoding is None
        if not situation.vehicles:
            return {}
        encoding = self._follow(situation)
        day, educator = encoding.day, self._islands[0].educator
        frozen = self._freeze(encoding)
        if not len(day.open_stops):
            self._thaw(encoding, frozen)
            return {}
        for island in self._islands:
            island.educator.search.bonus = encoding.orders.bonus * 4
        asked = len(situation.offered) + len(situation.stranded)
        stops = len(day.open_stops)
        fresh = opening or asked > len(day.open_orders) / 2
        if budget.seconds is None:
            whole = min(3e7 + 4e5 * stops**2, 4e7 * stops, 4e8 * math.sqrt(stops))
            due = budget.effort * (whole if opening else min(whole / 8, 4e7) * max(1, asked) ** 0.8)
        else:
            due = budget.seconds * WORK_PER_SECOND
        focus = []
        if stops > K.focus and not fresh:
            firsts = [encoding.orders.numbers[n] for n in (*situation.offered, *situation.stranded)]
            focus = day.orders.data["first"][firsts].tolist()
        stop = threading.Event()
        main = threading.get_ident()
        work0 = educator.search.work

        def spent() -> float:
            return educator.search.work - work0 if budget.seconds is None else wall_clock() - began

        def proceed() -> bool:
            if threading.get_ident() == main and not budget.proceed(spent() / max(due, 1.0)):
                stop.set()
            return not stop.is_set()

        def together(total: float, task: Callable[[Island, Meter], Individual]) -> Individual:
            def one(island: Island) -> Individual:
                search = island.educator.search
                clock = wall_clock if budget.seconds is not None else lambda: search.work
                return task(island, Meter(total, clock, proceed))

            if len(self._islands) == 1:
                return one(self._islands[0])
            with ThreadPoolExecutor(len(self._islands) - 1) as threads:
                try:
                    others = [threads.submit(one, island) for island in self._islands[1:]]
                    return fittest(one(self._islands[0]), *(other.result() for other in others))
                except BaseException:
                    stop.set()
                    raise

        educator.fill(proceed)
        best = educator.best()
        if best.missing > educator.hopeless():
            room = K.squeeze * (due - spent()) + min(K.draw * self._savings, K.drawmax * due)
            best = together(room, lambda island, meter: island.make_room(best, meter, focus))
        allowed = due * (1.0 if opening or not asked else K.spend)
        vehicles = day.vehicles.data
        if (
            fresh
            and vehicles["fixed_cost"].max() > 3 * educator.scale
            and not best.missing > educator.hopeless()
        ):
            share = K.shrink if vehicles["fixed_cost"].max() > 100 * educator.scale else 0.1
            best = together(
                share * (allowed - spent()), lambda island, meter: island.shrink_fleet(best, meter)
            )
        left = max(allowed - spent(), 0.0 if opening else 0.5 * allowed)
        best = together(left, lambda island, meter: island.evolve(best, meter, focus, fresh=fresh))
        educator.load(best.genome)
        educator.fill(proceed, thorough=True)
        best = fittest(best, educator.best())
        plan = self._changes(encoding, situation, best.genome)
        self._thaw(encoding, frozen)
        self._savings = self._savings + due - spent()
        return plan

    def _follow(self, situation: Situation) -> Encoding:
        if self._encoding is None:
            self._encoding = Encoding(situation)
            day, seed = self._encoding.day, self._seed
            self._islands = [Island(day, (seed, n), self._parts) for n in range(self._threads)]
        encoding = self._encoding
        kinds = encoding.fleet.table.data["kind"].copy()
        changed = encoding.update(situation, {})
        routes = {}
        for state in changed:
            number = encoding.fleet.numbers[state.vehicle.id]
            routes[number] = encoding.nodes_of(number, state.route)
            if number < len(self._given) and self._given[number, 0] != NONE:
                for island in self._islands:
                    island.follow(number, int(self._given[number, 0]), kinds)
        self._given = with_routes(self._given, len(encoding.fleet.names), dict(routes))
        self._given[~encoding.day.vehicles.data["available"]] = NONE
        return encoding

    def _freeze(self, encoding: Encoding) -> tuple[np.ndarray, np.ndarray]:
        educator, day = self._islands[0].educator, encoding.day
        educator.load(self._given)
        sizes, routes = (self._given != NONE).sum(axis=1), educator.routes
        rows = np.flatnonzero((routes["size"] != sizes) | (routes["cost"] == math.inf))
        nodes = day.nodes.data
        held = self._given[rows].ravel()
        held = held[(held != NONE) & nodes["live"][held]]
        routed = educator.search.standings.data["vehicle"][nodes["order"][held]] != NONE
        if routed.all() and educator.search.cost < math.inf:
            return rows[:0], held[:0]
        day.vehicles.data["available"][rows], nodes["live"][held] = False, False
        encoding.publish()
        educator.load(self._given)
        return rows, held

    def _thaw(self, encoding: Encoding, frozen: tuple[np.ndarray, np.ndarray]) -> None:
        encoding.day.vehicles.data["available"][frozen[0]] = True
        encoding.day.nodes.data["live"][frozen[1]] = True

    def _changes(self, encoding: Encoding, situation: Situation, genome: Genome) -> Plan:
        day, search = encoding.day, self._islands[0].educator.search
        vehicles = day.vehicles.data
        given = padded(self._given, 0, genome.shape[1])
        genome = padded(genome, 0, given.shape[1])
        differs = (genome != given).any(axis=1)
        if not day.plain:
            differs |= (vehicles["breaks"]["length"] > 0) | (vehicles["owner"] != NONE)
            differs |= day.duration_cost > 0
        plan = {}
        for number in np.flatnonzero(differs & vehicles["available"]).tolist():
            name = encoding.fleet.names[number]
            steps = steps_for(encoding, search, number, route(genome, number))
            given[number] = genome[number]
            if steps != situation.vehicles[name].route:
                plan[name] = steps
        self._given = given[:, : max(1, int((given != NONE).any(axis=0).sum()))]
        return plan
