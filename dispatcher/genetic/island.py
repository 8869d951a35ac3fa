"""A population, and how one decision's budget is spent on it."""

import math
from collections.abc import Sequence

import numpy as np

from dispatcher.genetic.breeding import crossover, parents, survivors
from dispatcher.genetic.educator import Educator
from dispatcher.genetic.individual import Genome, Individual, fittest, padded
from dispatcher.genetic.meter import Meter
from dispatcher.genetic.parts import Parts
from dispatcher.genetic.pool import Pool
from dispatcher.genetic.tuning import K
from dispatcher.kernel.day import NONE, Day


class Island:
    """Each thread has one. All that it does follows from its seed and its counted work."""

    def __init__(self, day: Day, seed: Sequence[int], parts: Parts):
        self._day, self._parts = day, parts
        self._chance = np.random.default_rng(seed)
        self.educator = Educator(day, int(self._chance.integers(1 << 62)))
        self.genomes: list[Genome] = []  # the population, between decisions
        self.pool = Pool(day)

    def make_room(self, best: Individual, meter: Meter, focus: Sequence[int]) -> Individual:
        """Serve more of the orders that the plan leaves out."""
        educator = self.educator
        educator.load(best.genome, focus)
        enough = educator.hopeless()
        for genome in self.genomes if best.missing > enough else ():
            best = fittest(best, educator.complete(genome, meter))
        if best.missing > enough:
            educator.load(best.genome, focus)
            educator.squeeze(meter, enough)
            best = fittest(best, educator.best())
        return best

    def shrink_fleet(self, best: Individual, meter: Meter) -> Individual:
        """Empty one route after another, for as long as the rest can take their orders."""
        educator, vehicles, plan = self.educator, self._day.vehicles.data, best
        while meter.left:
            sizes = (plan.genome != NONE).sum(axis=1)
            hired = (sizes > 0) & ~vehicles["departed"] & (vehicles["owner"] == NONE)
            if not hired.any() or self._fewest(plan, hired):
                break
            genome = plan.genome.copy()
            genome[np.where(hired, sizes / (vehicles["fixed_cost"] + 1e-9), np.inf).argmin()] = NONE
            educator.load(genome)
            educator.search.max_used = int(hired.sum() + vehicles["departed"].sum()) - 1
            if not educator.squeeze(meter, plan.missing):
                break
            plan = educator.best()
            best = fittest(best, plan)
        return best

    def _fewest(self, plan: Individual, hired: np.ndarray) -> bool:
        """Whether one vehicle fewer could not even hold the load."""
        day, vehicles = self._day, self._day.vehicles.data
        if vehicles["departed"].any():
            return False
        load = day.nodes.data["after"][plan.genome[plan.genome != NONE]].sum()
        others = int(hired.sum()) - 1
        return not others or (not day.loads_vary and load > others * vehicles["room"].max())

    def evolve(
        self, best: Individual, meter: Meter, focus: Sequence[int], *, fresh: bool
    ) -> Individual:
        """Educate the population, breed from it, and put its best routes together."""
        day, educator = self._day, self.educator
        size = self._size(meter)
        hot = K.hot if fresh else K.warm
        if size == 1:
            educator.load(best.genome, focus)
            educator.anneal(meter, hot, K.cold)
            self.genomes = []
            return fittest(best, educator.best())
        self.pool = Pool(day)
        crowd = [best]
        founding = meter.part(K.founders if self._parts.crossover else 1 - K.sp)
        starts = [best.genome, *self.genomes, *[best.genome] * size][:size]
        for index, genome in enumerate(starts):
            crowd += self._educated(genome, best, founding.part(1 / (size - index)), hot)
        crowd = survivors(day, crowd, size)
        lesson = K.childshare * founding.total / size
        for share in (0.5, 1.0):
            era = meter.part(share * (1 - K.sp * self._parts.partitioning))
            while left := era.left:
                genome = crowd[0].genome
                if len(crowd) > 1 and self._parts.crossover:
                    genome = crossover(day, *parents(crowd, self._chance), self._chance)
                crowd += self._educated(genome, crowd[0], era.part(min(1, lesson / left)), K.child)
                crowd = survivors(day, crowd, size)
            if self._parts.partitioning and meter.left and meter.total > K.spmin:
                crowd = survivors(day, crowd + self._partitioned(crowd[0], meter), size)
        crowd = survivors(
            day, crowd + self._educated(crowd[0].genome, best, meter.part(1), K.child), size
        )
        self.genomes = [one.genome for one in crowd[1:]]
        return fittest(best, crowd[0])

    def _size(self, meter: Meter) -> int:
        stops = len(self._day.open_stops)
        if not self._parts.population:
            return 1
        size = int(K.founders * meter.total / (K.per * max(stops, 10) ** 1.5))
        return 1 if size < 2 else min(K.most, size)

    def _educated(
        self, genome: Genome, model: Individual, meter: Meter, hot: float
    ) -> list[Individual]:
        educator = self.educator
        if not educator.complete(genome, meter):
            return []
        if educator.search.missing > model.missing:
            educator.squeeze(meter.part(0.5), model.missing)
        pooling = self._parts.partitioning
        educator.anneal(meter, hot, K.cold, self._look if pooling else None)
        pupil = educator.best()
        educator.load(pupil.genome)
        if self._day.rides:
            educator.order_exactly(meter)
        self.pool.gather(educator.search)
        return [educator.best()]

    def _look(self) -> None:
        if self.educator.search.temperature < K.look * self.educator.scale:
            self.pool.gather(self.educator.search)

    def _partitioned(self, best: Individual, meter: Meter) -> list[Individual]:
        educator = self.educator
        educator.load(best.genome)
        self.pool.gather(educator.search)
        educator.load(best.genome[:, :0])
        idle = educator.routes["cost"].copy()
        genome = self.pool.partition(best, idle, meter.part(0.5)) if idle.max() < math.inf else None
        educator.search.work += 40_000 * min(len(self.pool.columns), K.pool)
        found = educator.complete(genome, meter) if genome is not None else None
        return [found] if found else []

    def follow(self, number: int, node: int, kinds: np.ndarray) -> None:
        """A vehicle has left for a node. Where a vehicle of its kind had it, they trade routes."""
        for index, genome in enumerate(self.genomes):
            for other in np.flatnonzero((genome == node).any(axis=1))[:1].tolist():
                if other != number and number < len(kinds) and kinds[other] == kinds[number]:
                    self.genomes[index] = genome = padded(genome, number + 1, 0)
                    genome[[number, other]] = genome[[other, number]]
