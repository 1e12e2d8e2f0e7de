"""Starts the `densest` command. It stands outside the package, so that it runs before anything slow is imported."""

import gc
import os
import sys

_INTERRUPTED = 130


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its threads wait by spinning, and take cores from ours.
    gc.disable()  # Importing makes many objects and no garbage.
    try:
        from densest._cli import main as run
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(_INTERRUPTED)
    gc.freeze()
    gc.enable()
    run()
