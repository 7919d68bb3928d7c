"""Running jobs on the local cores or on a Dask cluster. Rows come as the jobs end.

On Ctrl-C the running jobs are stopped, and those that have an answer still give their rows.
"""

from __future__ import annotations

import threading
import uuid
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from contextlib import suppress

from eprime.batch.child_run import ChildRun
from eprime.batch.jobs import Job, Row, run_job
from eprime_dialects.support.errors import UsageError

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.1
_STOP_SECONDS = 0.9
"""How long the jobs on a cluster have to hand in their answers after Ctrl-C."""


def run_locally(jobs: Sequence[Job], workers: int) -> Generator[Row, None, None]:
    stop = threading.Event()
    pool = ThreadPoolExecutor(workers)
    pending = {pool.submit(run_job, job, stop) for job in jobs}
    try:
        for future in as_completed(pending):
            pending.remove(future)
            yield future.result()
    except KeyboardInterrupt:
        started = [future for future in pending if not future.cancel()]
        stop.set()
        yield from _with_answers(future.result() for future in started)
        raise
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
        stop = distributed.Event(f"eprime-stop-{uuid.uuid4()}", client)
        futures = client.map(_run_on_worker, jobs, stop_name=stop.name, pure=False)
        pending = dict(zip(futures, jobs, strict=True))
        try:
            for future in distributed.as_completed(futures, loop=client.loop):
                job = pending.pop(future)
                try:
                    yield future.result()
                except distributed.KilledWorker:
                    yield job.row(ChildRun(message="every worker that ran it died"))
                except Exception as error:
                    # The fault is the cluster's, so the job gets no row and runs next time.
                    message = f"The cluster could not run a job: {type(error).__name__}: {error}"
                    raise UsageError(message, hint="Every worker needs eprime installed.") from None
        except KeyboardInterrupt:
            stop.set()
            with suppress(TimeoutError):
                distributed.wait(list(pending), timeout=_STOP_SECONDS)
            yield from _with_answers(each.result() for each in pending if each.status == "finished")
            raise


def _run_on_worker(job: Job, stop_name: str) -> Row:
    """Dask cannot interrupt a running task, so the task watches an event of the cluster."""
    import distributed

    told_to_stop, stop = distributed.Event(stop_name), threading.Event()
    if told_to_stop.is_set():
        return job.row(ChildRun(status="timeout"))
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(run_job, job, stop)
        while not wait([future], _POLL_SECONDS).done:
            if told_to_stop.is_set():
                stop.set()
        return future.result()


def _with_answers(rows: Iterable[Row]) -> Iterator[Row]:
    return (row for row in rows if row["solved"] or row["solution"] is not None)
