"""Running jobs on the local cores or on a Dask cluster. Rows come as the jobs end.

On Ctrl-C the running jobs are stopped, and those that have an answer still give their rows.
"""

from __future__ import annotations

import logging
import signal
import threading
import time
import uuid
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed, wait
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from eprime.batch.child_run import failed_run
from eprime.batch.jobs import Job, Row, run_job
from eprime_dialects.support.errors import UsageError

if TYPE_CHECKING:
    from distributed import Client, Event, Future

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.1
_STOP_SECONDS = 5
"""How long to wait after Ctrl-C for a worker that does not answer."""
_ECHO_SECONDS = 1
"""`timeout` and job schedulers signal both us and our group: that is one request, not two."""


@contextmanager
def _deferring_interrupts(stop: threading.Event) -> Iterator[None]:
    """Ctrl-C sets `stop`, and is raised after the block, so that it cuts no row short.

    A second Ctrl-C is raised at once.
    """
    signalled_at = 0.0

    def receive(*_: object) -> None:
        nonlocal signalled_at
        if not signalled_at:
            signalled_at = time.monotonic()
            stop.set()
        elif time.monotonic() > signalled_at + _ECHO_SECONDS:
            raise KeyboardInterrupt

    numbers = [
        number
        for number in (signal.SIGINT, signal.SIGTERM)
        if signal.getsignal(number) is signal.default_int_handler
        and threading.current_thread() is threading.main_thread()
    ]
    for number in numbers:
        signal.signal(number, receive)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.default_int_handler)
    if signalled_at:
        raise KeyboardInterrupt


def run_locally(jobs: Sequence[Job], workers: int) -> Generator[Row, None, None]:
    stop = threading.Event()
    pool = ThreadPoolExecutor(workers)
    try:
        with _deferring_interrupts(stop):
            for future in as_completed([pool.submit(run_job, job, stop) for job in jobs]):
                if row := future.result():
                    yield row
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def run_on_cluster(jobs: Sequence[Job], address: str) -> Generator[Row, None, None]:
    """Dask runs again the jobs of a worker that dies. One that kills every worker is an error."""
    try:
        from distributed import Client, Event
    except ImportError:
        raise UsageError("--scheduler needs Dask", hint="Install the cluster extra.") from None
    # A client that has lost its scheduler logs tracebacks as it closes.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:  # The last is for TLS without its settings.
        raise UsageError(f"Cannot reach the Dask scheduler at {address}: {error}") from None
    # Dask cannot interrupt a task, so each runs only while this event is set. The scheduler
    # forgets an event that is cleared.
    active = Event(f"eprime-batch-{uuid.uuid4()}", client)
    try:
        with _deferring_interrupts(stop := threading.Event()):
            active.set()
            yield from _gather(client, jobs, active, stop)
    except (OSError, CancelledError):
        hint = "The same command goes on from here."
        raise UsageError(f"Lost the Dask scheduler at {address}", hint=hint) from None
    finally:
        with suppress(OSError):
            if client.status == "running":
                active.clear()
        with suppress(OSError):
            client.close(timeout=_STOP_SECONDS)


def _gather(
    client: Client, jobs: Sequence[Job], active: Event, stop: threading.Event
) -> Iterator[Row]:
    """It polls, since `distributed.wait` works only in a process with a default client."""
    pending = dict(
        zip(client.map(_run_on_worker, jobs, event=active.name, pure=False), jobs, strict=True)
    )

    def finished_rows() -> Iterator[Row]:
        time.sleep(_POLL_SECONDS)
        if client.status != "running":
            raise ConnectionError
        for future in [future for future in pending if future.done()]:
            # Workers keep a result for as long as we hold its future.
            if row := _row_of(future, pending.pop(future)):
                yield row

    while pending and not stop.is_set():
        yield from finished_rows()
    if pending:
        started = {key for keys in client.processing().values() for key in keys}
        active.clear()
        deadline = time.monotonic() + _STOP_SECONDS
        yield from finished_rows()
        while any(future.key in started for future in pending) and time.monotonic() < deadline:
            yield from finished_rows()


def _row_of(future: Future[Row | None], job: Job) -> Row | None:
    from distributed import KilledWorker

    error = future.exception() if future.status == "error" else None
    if isinstance(error, KilledWorker):
        return job.row(failed_run("every worker that ran it died"))
    if error:
        # The fault is the cluster's, so the job gets no row and runs next time.
        message = f"The cluster could not run a job: {type(error).__name__}: {error}"
        raise UsageError(message, hint="Every worker needs this version of eprime installed.")
    return future.result()


def _run_on_worker(job: Job, event: str) -> Row | None:
    from distributed import Event

    active, stop = Event(event), threading.Event()
    if not active.is_set():
        return None
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(run_job, job, stop)
        try:
            while not wait([future], _POLL_SECONDS).done and active.is_set():
                pass
        finally:
            stop.set()  # Also if the scheduler is gone: nobody would read the row.
        return future.result()
