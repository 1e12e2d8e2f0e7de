"""Finding or starting a Dask cluster, and waiting for it."""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

from densest import InputError, NoSolverError
from densest.jit import cores
from densest.plugin import Stopped, import_extra

_LOOPBACK = "127.0.0.1"
# The libraries alone take some 300 MB, so buckets spill early, and a worker does not pause for what it cannot free.
_FRUGAL = {"distributed": {"worker": {"memory": {"target": 0.1, "pause": False}}}}
_PURPOSE = "Solving on partitions that are not to be held in memory"


def connect(stack: ExitStack, scheduler: str | None, workers: int | None, worker_memory: str | None) -> Any:
    """A client of the named scheduler; or the program's own client; or one of a new cluster on loopback."""
    distributed = import_extra("distributed", "dask", _PURPOSE)
    import_extra("dask.dataframe", "dask", _PURPOSE)
    if scheduler and (workers or worker_memory):
        raise InputError("--workers and --worker-memory shape a new cluster, not that of --scheduler. Leave them out.")
    if scheduler:
        try:
            return stack.enter_context(distributed.Client(scheduler, timeout=10, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot reach the scheduler {scheduler} ({error}). Check its address.") from None
    if not workers and not worker_memory:
        with suppress(ValueError):
            return distributed.default_client()
    from dask import config

    from densest_distributed._workers import GuestNanny

    cluster = distributed.LocalCluster(
        n_workers=workers or cores(),
        threads_per_worker=1,
        memory_limit=worker_memory or "auto",
        host=_LOOPBACK,
        dashboard_address=f"{_LOOPBACK}:0",
        worker_dashboard_address=f"{_LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
        env={"ARROW_DEFAULT_MEMORY_POOL": "system"},
        silence_logs=logging.CRITICAL,
        worker_class=GuestNanny,
        config=config.merge(config.config, _FRUGAL),
        preload=[GuestNanny.__module__],
    )
    return stack.enter_context(distributed.Client(stack.enter_context(cluster), set_as_default=False))


def gathered(client: Any, futures: list[Any], stopped: Callable[[], bool] = bool) -> list[Any]:
    from distributed import KilledWorker, wait

    while not all(future.done() for future in futures):
        if stopped():
            raise Stopped
        with suppress(TimeoutError), client.as_current():
            wait(futures, timeout=0.2)
    try:
        return list(client.gather(futures))
    except KilledWorker:
        raise NoSolverError("Workers keep dying on one partition. Give them more memory, or split the files.") from None
