"""`python -m benchmarks NAME DATA_DIR`."""

import os

# Before numpy loads: every side gets one thread, unless its job asks for more.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")

from benchmarks.harness.command import app

if __name__ == "__main__":
    app(prog_name="python -m benchmarks")
