"""Fleetday's targets, each measured beside its peer: see README.md in this folder."""
