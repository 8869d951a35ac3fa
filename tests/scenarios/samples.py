"""A tiny day in each format that holds one, and the side files that go with them."""

import json

SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  2         50

CUSTOMER
CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME

    0       0        0        0        0         300         0
    1       3        4       10       20          60        15
    2      -6        8       20      100         150        15
    3       0       12.5      5        0         250        15
"""

LI_LIM = """2\t30\t0
0\t0\t0\t0\t0\t400\t0\t0\t0
1\t3\t4\t-7\t50\t300\t5\t4\t0
2\t1\t1\t9\t0\t100\t5\t0\t3
3\t8\t2\t-9\t20\t200\t5\t2\t0
4\t6\t8\t7\t10\t90\t6\t0\t1
"""

_RIDES = """0  0.0  0.0  0  0   0  600
1  1.5  2.0  3  1   0  600
2 -4.0  1.0  3  2  60   75
3  5.0 -2.5  3 -1 100  115
4  2.0  7.0  3 -2   0  600
"""
CORDEAU_NODES = "1 4 400 3 45\n" + _RIDES
CORDEAU_REQUESTS = "1 2 400 3 45\n" + _RIDES + "5 0.0 0.0 0 0 0 500\n"

GENDREAU = """-1 0 4.2e-310 nan -7e+200 0 0 0 0 0 0
100.5 240 1 1 600 2000 120 4 5 1500 5000
900 240 3 0.5 1000 4000 120 2 2 3000 7000
-2 240 3 0.5 1000 4000 120 2 2 3000 7000
"""

DABIA = {
    "instance_name": "two stops",
    "digraph": {
        "coordinates": [[0, 0], [3, 0], [3, 4], [0, 0]],
        "arcs": [[0, 1, 1, 0], [0, 0, 1, 1], [0, 0, 0, 1], [0, 0, 0, 0]],
    },
    "start_depot": 0,
    "end_depot": 3,
    "vehicle_count": 2,
    "capacity": 10,
    "demands": [0, 4, 5, 0],
    "service_times": [0, 10, 10, 0],
    "time_windows": [[0, 500], [0, 200], [50, 300], [0, 500]],
    "distances": [[0, 30, 50, 0], [30, 0, 40, 30], [50, 40, 0, 50], [0, 30, 50, 0]],
    "clusters": [[0, 0, 1, 0], [0, 0, 1, 1], [0, 1, 0, 1], [0, 0, 0, 0]],
    "cluster_speeds": [[1, 0.5], [2, 1]],
    "speed_zones": [[0, 20], [20, 500]],
}


def scenario(**changes):
    """A day of two agents and two jobs, as the data of a scenario file."""
    base = {"start": {"x": 0, "y": 0}, "shift": {"earliest": 0, "latest": 100}, "capacity": 10}
    return {
        "format": 1,
        "vehicles": [{"id": "Ana", "skills": ["welding"], **base}, {"id": "Bo", **base}],
        "orders": [job("Café", 10, 20, 40, load=3), job("b", -10, 0, 90)],
        **changes,
    }


def job(name, x, earliest=0, latest=100, service=5, **fields):
    visit = {"place": {"x": x, "y": 0}, "earliest": earliest, "latest": latest, "service": service}
    return {"id": name, "visit": visit, **fields}


DAYS = {
    "solomon.txt": SOLOMON,
    "pairs.txt": LI_LIM,
    "nodes.txt": CORDEAU_NODES,
    "requests.txt": CORDEAU_REQUESTS,
    "courier_1_120_24.txt": GENDREAU,
    "zones.json": json.dumps(DABIA, indent=1),
    "day.json": json.dumps(scenario(), indent=1, ensure_ascii=False),
}
SIDE_FILES = {
    "reveal": "1 12.5\n2 -1\n3 40\n",
    "traffic": '{"periods": 3, "speeds": [[1, 0.5, 1], [2, 1, 2]], "road_classes": "roads.csv"}',
    "roads.csv": "0,1,2,1\n1,0,2,2\n2,2,0,1\n1,2,1,0\n",
    "delays": '{"travel": {"belief": [{"mass": 0.7, "factor": [1, 1]}, '
    '{"mass": 0.3, "factor": [1.2, 1.5]}]}, "service": {"gamma": {"cv": 0.2}}}',
}


def saved(folder, name, content=None):
    """The path of a new file with this text, these bytes or this JSON; by default the sample."""
    content = (DAYS | SIDE_FILES)[name] if content is None else content
    content = content if isinstance(content, str | bytes) else json.dumps(content)
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name
