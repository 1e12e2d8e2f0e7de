"""A folder of Parquet partitions on two workers, against the in-memory solver. Both are whole commands."""

import json
import tempfile
import threading
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
from pyarrow import parquet

from harness import DENSEST, GIGABYTE, Row, agree, command, cost, memory

_PARTITION = 1_000_000
_WORKER_MEMORY = 750_000_000


def write_power_law(folder, m):
    """The baseline's power-law model, a partition at a time, so pairs repeat across partitions."""
    rng, n = np.random.default_rng(1), m // 10
    share, names = np.cumsum((np.arange(n) + 10.0) ** (-1 / 1.5)), rng.permutation(n).astype(np.int32)
    for place in range(m // _PARTITION):
        ends = [
            names[rng.permutation(np.searchsorted(share, np.sort(rng.random(_PARTITION)) * share[-1]))] for _ in "uv"
        ]
        parquet.write_table(pa.table(ends, ["source", "target"]), Path(folder, f"part-{place}.parquet"))


def _watched(*arguments):
    """Run a command, and sample the peak of its own process and of its largest child."""
    peaks, done = {"client": 0, "worker": 0}, threading.Event()

    def sample():
        while not done.wait(0.2):
            for process in psutil.Process().children(recursive=True):
                try:
                    role = "worker" if "multiprocessing" in " ".join(process.cmdline()) else "client"
                    peaks[role] = max(peaks[role], process.memory_info().rss)
                except psutil.Error:
                    continue

    threading.Thread(target=sample, daemon=True).start()
    try:
        return command(*arguments), peaks
    finally:
        done.set()


def _compare(m, name):
    with tempfile.TemporaryDirectory() as folder:
        write_power_law(folder, m)
        solve = DENSEST, "solve", folder, "--json"
        local = command(*solve, "--memory-limit", 100 * m)
        ours, peaks = _watched(*solve, "--solver", "dask", "--workers", 2, "--worker-memory", _WORKER_MEMORY)
    result, expected = json.loads(ours.output), json.loads(local.output)
    agree((result["status"], result["vertices"], expected["solver"]), ("optimal", expected["vertices"], "flow"), name)
    yield cost(
        f"{name}: dask, over in memory", ours.seconds, local.seconds, note=f"{result['details']['passes']} passes"
    )
    limit = 8 * m / GIGABYTE if 8 * m > _WORKER_MEMORY else None
    yield Row(f"{name}: largest worker", peaks["worker"] / GIGABYTE, "GB", at_most=limit, note="limited to 0.75 GB")
    yield memory(f"{name}: client", peaks["client"])
    yield memory(f"{name}: in memory", local.peak)


def tenth(_):
    return _compare(10**7, "10M edges")


def whole(_):
    return _compare(10**8, "100M edges")


PARTS = [tenth, whole]
