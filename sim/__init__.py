"""The world: a working day played by SimPy, its event log and its measures."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sim.run import Run
    from sim.scoring import score
    from sim.world.fast import plan, simulate

__all__ = ["Run", "plan", "score", "simulate"]

_HOMES = {"Run": "run", "plan": "world.fast", "score": "scoring", "simulate": "world.fast"}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `fleetday --help` waits for none of them.
    if name not in _HOMES:
        raise AttributeError(f"module 'sim' has no attribute {name!r}")
    return getattr(import_module(f"sim.{_HOMES[name]}"), name)
