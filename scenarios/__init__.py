"""The question: the model of a day, its travel times, and the ways to read or make one."""

from scenarios.errors import InputError
from scenarios.model import Order, Place, Scenario, Stop, Vehicle, Window

__all__ = ["InputError", "Order", "Place", "Scenario", "Stop", "Vehicle", "Window"]
