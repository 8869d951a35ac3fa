from viewer.thinning import thinned


def plan(time, *vehicles):
    return {
        "type": "plan",
        "time": time,
        "cost": time,
        "routes": {v: [time] * 10 for v in vehicles},
    }


LOG = [{"type": "header"}, plan(0, "a", "b", "c")]
for time in range(1, 1000):
    LOG += [
        plan(time, "b" if time % 7 == 0 and time < 500 else "a"),
        {"type": "served", "time": time},
    ]


def last_routes(log):
    return {name: route for event in log for name, route in event.get("routes", {}).items()}


def test_a_log_that_fits_is_left_whole():
    assert thinned(LOG) == LOG


def test_a_long_log_keeps_its_first_and_last_routes_and_everything_else():
    thin = thinned(LOG, most_steps=500)
    assert (
        200 < sum(len(route) for event in thin for route in event.get("routes", {}).values()) <= 500
    )
    assert thin[1] == LOG[1]
    assert last_routes(thin) == last_routes(LOG)
    assert [{**event, "routes": 0} for event in thin] == [{**event, "routes": 0} for event in LOG]
