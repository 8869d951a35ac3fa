"""`python -m sim.cli` is `fleetday`."""

from sim.cli import main

if __name__ == "__main__":
    main()
