"""The pydantic model of a day."""

from scenarios.model.actual import Served
from scenarios.model.base import Place, Window
from scenarios.model.delays import Delay, Delays, LegDelay, Mass, Moments, Triangular
from scenarios.model.disruptions import Area, Breakdown, Cancellation, Disruption, Incident
from scenarios.model.fleet import Break, Depot, Vehicle
from scenarios.model.network import Network
from scenarios.model.objective import Prices, Weights
from scenarios.model.orders import Car, Order, Stop, StopKind
from scenarios.model.scenario import Scenario
from scenarios.model.travel import Traffic, Travel

__all__ = [
    "Area", "Break", "Breakdown", "Cancellation", "Car", "Delay", "Delays", "Depot", "Disruption",
    "Incident", "LegDelay", "Mass", "Moments", "Network", "Order", "Place", "Prices", "Scenario",
    "Served", "Stop", "StopKind", "Traffic", "Travel", "Triangular", "Vehicle", "Weights", "Window",
]  # fmt: skip
