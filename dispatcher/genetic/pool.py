"""Good routes met on the way, and the best plan that can be put together from them."""

from typing import NamedTuple

import numpy as np

from dispatcher.genetic.individual import Genome, Individual, with_routes
from dispatcher.genetic.meter import WORK_PER_SECOND, Meter
from dispatcher.genetic.tuning import K
from dispatcher.kernel.day import NONE, Day
from dispatcher.kernel.state import Search


class Column(NamedTuple):
    """A route, with the cost of the best plan that it was seen in."""

    vehicle: int
    nodes: tuple[int, ...]
    cost: float
    company: tuple[float, float]


class Pool:
    """Keeps the cheapest order of each set of stops, for each kind of vehicle."""

    def __init__(self, day: Day):
        self._day = day
        self.columns: dict[tuple[int, frozenset[int]], Column] = {}

    def gather(self, search: Search) -> None:
        """Take in the routes of the search's present plan."""
        count, company = len(self._day.vehicles), (search.missing, search.cost)
        routes, kinds = search.routes.data[:count], self._day.vehicles.data["kind"].tolist()
        sizes, costs = routes["size"].tolist(), routes["cost"].tolist()
        for number in np.flatnonzero(routes["size"]).tolist():
            calls = search.routes[number].calls.columns["node"]
            nodes = tuple(calls[1 : sizes[number] + 1].tolist())
            key, cost = (kinds[number], frozenset(nodes)), costs[number]
            known = self.columns.get(key)
            if known is None or cost < known.cost:
                best = min(company, known.company) if known else company
                self.columns[key] = Column(number, nodes, cost, best)
            elif company < known.company:
                self.columns[key] = known._replace(company=company)

    def partition(self, best: Individual, idle: np.ndarray, meter: Meter) -> Genome | None:
        """The cheapest choice of routes that serves what `best` must; None if it is no cheaper.

        `idle` is what each vehicle costs with an empty route.
        """
        columns = sorted(self.columns.values(), key=lambda column: column.company)[: K.pool]
        chosen = _solve(self._day, columns, best, idle, meter)
        if chosen is None:
            return None
        kinds = self._day.vehicles.data["kind"].tolist()
        free: dict[int, list[int]] = {}
        for number in np.flatnonzero(self._day.vehicles.data["available"])[::-1].tolist():
            free.setdefault(kinds[number], []).append(number)
        routes = {free[kinds[column.vehicle]].pop(): column.nodes for column in chosen}
        return with_routes(np.empty((0, 0), np.int64), len(kinds), dict(routes))


def _solve(
    day: Day, columns: list[Column], best: Individual, idle: np.ndarray, meter: Meter
) -> list[Column] | None:
    import highspy  # Slow to import, and short searches never get here.

    orders, vehicles = day.orders.data, day.vehicles.data
    waiting = day.open_orders.data
    row_of = np.full(len(day.nodes), NONE)
    row_of[orders["first"][waiting]] = np.arange(len(waiting))
    rows_of, penalties = row_of.tolist(), orders["penalty"][waiting].tolist()
    starts, rows, costs = [0], [], []
    for column in columns:
        served = [rows_of[node] for node in column.nodes if rows_of[node] != NONE]
        rows += [*served, len(waiting) + int(vehicles["kind"][column.vehicle])]
        starts.append(len(rows))
        costs.append(column.cost - idle[column.vehicle] - sum(penalties[row] for row in served))
    fleet = np.bincount(vehicles["kind"], vehicles["available"])
    needed = np.isin(orders["first"][waiting], best.genome) & (orders["worth"][waiting] > 0)
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(columns), len(waiting) + len(fleet)
    model.col_cost_, model.offset_ = np.array(costs), float(idle.sum() + sum(penalties))
    model.col_lower_, model.col_upper_ = np.zeros(len(columns)), np.ones(len(columns))
    model.row_lower_ = np.concatenate([needed, np.zeros(len(fleet))])
    model.row_upper_ = np.concatenate([np.ones(len(waiting)), fleet])
    model.a_matrix_.start_, model.a_matrix_.index_ = starts, rows
    model.a_matrix_.value_ = np.ones(len(rows))
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "presolve": "off"}.items():
        solver.setOptionValue(name, value)
    if meter.timed:
        solver.setOptionValue("time_limit", max(1e-3, meter.left / WORK_PER_SECOND))
    solver.passModel(model)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    # A route whose reduced cost is above the gap is in no cheaper plan.
    gap = best.cost - 1e-9 * abs(best.cost) - solver.getObjectiveValue()
    solution = solver.getSolution()
    reduced, values = np.array(solution.col_dual), np.array(solution.col_value)
    if gap <= 0:
        return None
    kept = np.arange(len(columns))
    if (np.abs(values - values.round()) > 1e-6).any():
        ranked = np.argsort(reduced, kind="stable")[: K.mip]
        kept = np.sort(ranked[reduced[ranked] < gap])
        dropped = np.setdiff1d(np.arange(len(columns)), kept).astype(np.int32)
        solver.deleteCols(len(dropped), dropped)
        whole = np.full(len(kept), highspy.HighsVarType.kInteger)
        solver.changeColsIntegrality(len(kept), np.arange(len(kept), dtype=np.int32), whole)
        options = {
            "presolve": "on",
            "mip_max_nodes": 50,
            "mip_rel_gap": 0.0,
            "mip_heuristic_effort": 0.0,
            "mip_heuristic_run_feasibility_jump": False,
            "mip_heuristic_run_rins": False,
            "mip_heuristic_run_rens": False,
            "mip_heuristic_run_root_reduced_cost": False,
            "mip_allow_restart": False,
            "mip_pscost_minreliable": 0,
            "mip_detect_symmetry": False,
        }
        for name, value in {**options, "objective_bound": best.cost}.items():
            solver.setOptionValue(name, value)
        solver.clearSolver()
        solver.run()
        if not solver.getSolution().value_valid or not solver.getObjectiveValue() < best.cost:
            return None
        values = np.array(solver.getSolution().col_value)
    return [columns[index] for index in kept[values > 0.5]]
