"""Small files in other solvers' formats, for tests."""

MIDNIGHT = 1_741_046_400
_AT = [MIDNIGHT + hour * 3600 for hour in range(24)]

VROOM = {
    "vehicles": [
        {
            "id": 1, "description": "red van", "start": [13.40, 52.52], "end": [13.40, 52.52],
            "capacity": [4, 2], "skills": [3], "time_window": [_AT[8], _AT[17]],
            "breaks": [{"id": 9, "service": 1800, "time_windows": [[_AT[12], _AT[13]]]}],
            "speed_factor": 0.8, "max_tasks": 6, "max_travel_time": 7200, "max_distance": 90000,
            "costs": {"fixed": 500, "per_hour": 7200, "per_km": 100},
        },
        {"id": 2, "start": [13.38, 52.50], "capacity": [0, 0], "time_window": [_AT[9], _AT[10]]},
    ],
    "jobs": [
        {
            "id": 5, "description": "bakery", "location": [13.39, 52.51], "setup": 60,
            "service": 300, "delivery": [2, 0], "pickup": [1, 1], "skills": [3], "priority": 10,
            "time_windows": [[_AT[9], _AT[10]], [_AT[14], _AT[15]]],
        },
        {"id": 6, "location": [13.42, 52.53], "delivery": [9, 0]},
    ],
    "shipments": [
        {
            "amount": [1, 0],
            "pickup": {"id": 5, "location": [13.41, 52.53], "service": 120},
            "delivery": {"id": 8, "location": [13.38, 52.52], "time_windows": [[_AT[13], _AT[16]]]},
        }
    ],
}  # fmt: skip

VRPLIB = """\
NAME : four
COMMENT : "made up: for tests"
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 2.5 0
3 1 1
4 0 7.29
DEMAND_SECTION
1 0
2 6
3 3
4 6
DEPOT_SECTION
1
-1
EOF
"""
