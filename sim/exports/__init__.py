"""A run's routes for other people and programs: drivers' sheets, GeoJSON and VROOM's format."""

from sim.exports.files import export

__all__ = ["export"]
