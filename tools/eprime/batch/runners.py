"""Running jobs on the local cores or on a Dask cluster. Rows come as the jobs end."""

from __future__ import annotations

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from eprime.batch.jobs import Job, Row, run_job
from eprime.solving.child_run import ChildRun
from eprime_dialects.errors import UsageError

_CONNECT_SECONDS = 10


def run_locally(jobs: Sequence[Job], workers: int) -> Generator[Row, None, None]:
    stop = threading.Event()
    pool = ThreadPoolExecutor(workers)
    try:
        for future in as_completed([pool.submit(run_job, job, stop) for job in jobs]):
            yield future.result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def run_on_cluster(jobs: Sequence[Job], address: str) -> Generator[Row, None, None]:
    """Dask runs again the jobs of a worker that dies. One that kills every worker is an error."""
    try:
        import distributed
    except ImportError:
        raise UsageError("--scheduler needs Dask", hint="Install the cluster extra.") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"Cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        futures = dict(zip(client.map(run_job, jobs, pure=False), jobs, strict=True))
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                yield future.result()
            except distributed.KilledWorker:
                yield futures[future].row(ChildRun(message="every worker that ran it died"))
            except Exception as error:
                # The fault is the cluster's, so the job gets no row and runs next time.
                cause = f"{type(error).__name__}: {error}"
                hint = "Every worker needs eprime installed."
                raise UsageError(f"The cluster could not run a job: {cause}", hint=hint) from None
