"""Plans that rest on beliefs about delays: how fast they are found, and what they cost."""

from collections.abc import Iterator
from functools import partial

from benchmarks.dynamic import lackner_days, per_order
from benchmarks.harness import (
    OURS,
    Benchmark,
    Day,
    Job,
    Options,
    Results,
    Target,
    targets,
    trial,
)

# The files and the thresholds of Tedjini and others.
FILES = [f"{kind}{number}" for kind in ("C", "R", "RC") for number in (104, 107, 204, 207)]
PLANS: dict[str, dict[str, float]] = {
    "nominal": {},
    "belief": {"belief": 0.9, "plausibility": 0.95},
    "worst case": {"belief": 1.0},
}


def _days(options: Options, plan: str) -> Iterator[Day]:
    [delays] = options.files("delays/belief.json")
    for name in FILES:
        [path] = options.files(f"solomon/{name}.txt")
        yield Day(path, {"first": 50, "minimize": "vehicles", "delays": delays, **PLANS[plan]})


def _convergence(options: Options) -> Iterator[Job]:
    for day in _days(options, "belief"):
        yield trial(options, "50", day, seconds=5)
        yield trial(options, "50", day, "long", seconds=120)._replace(peer=True)


def _convergence_report(results: Results) -> str:
    def beside(name: str, figure: str, most: float) -> Target:
        return Target(name, results.total(figure), results.total(figure, "long"), most)

    short, long = results.rows(), results.rows("long")
    gaps = {case: short[case]["distance"] / row["distance"] for case, row in long.items()}
    worst = sorted(gaps, key=gaps.__getitem__)[-1:]
    return targets(
        [
            beside("Vehicles, beside 120 s", "vehicles_used", 1.01),
            beside("Distance, beside 120 s", "distance", 1.01),
            *(
                Target(
                    f"Distance on the worst, {one}", short[one]["distance"], long[one]["distance"]
                )
                for one in worst
            ),
            beside("Unserved orders", "unserved", 1),
        ]
    )


def _late_stops(options: Options) -> Iterator[Job]:
    [delays] = options.files("delays/lognormal.json")
    days = lackner_days(options, delays=delays), lackner_days(options, delays=delays, belief=0.9)
    for nominal, cautious in zip(*days, strict=True):
        for side, day in ((OURS, cautious), ("nominal", nominal)):
            yield trial(options, "90", day, side, seconds=1, think=0.05, decisions=120)


def _late_stops_report(results: Results) -> str:
    late, refused = partial(results.total, "late_stops"), partial(results.total, "unserved")
    return targets(
        [
            Target("Late stops, beside nominal planning", late(), late("nominal"), 1 / 3),
            Target("Refusals", refused(), refused("nominal")),
            Target("Distance per served order", per_order(results), per_order(results, "nominal")),
        ]
    )


CONVERGENCE = Benchmark(
    "Belief plans for twelve files in 5 s, beside 120 s", _convergence, _convergence_report
)
LATE_STOPS = Benchmark(
    "Lackner's days under lognormal delays: belief 0.9 beside nominal times, on the same draws",
    _late_stops,
    _late_stops_report,
)
