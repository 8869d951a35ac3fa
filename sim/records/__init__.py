"""The record of a run: its event log, and the figures and files that are folded from it."""
