"""The world: a working day played by SimPy, its event log and its measures."""
