"""A forked process with a pipe each way, which cannot outlive its parent.

Forking hands over the unrolled instance at no cost, and needs no `__main__` guard in a script.
"""

from __future__ import annotations

import functools
import gc
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Collection
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from eprime_solvers.processes.channel import Receiver, Sender

CAN_PAUSE = sys.platform == "linux"
"""Elsewhere a process must be running to notice that its parent has gone."""
STOP_SIGNAL = getattr(signal, "SIGUSR1", signal.SIGTERM)
_PR_SET_PDEATHSIG = 1
_POLL_SECONDS = 0.2
_CHILD_PACKAGES = ("eprime_passes", "eprime_backends", "eprime_solvers")


class ForkedProcess:
    def __init__(self, work: Callable[[Receiver, Sender], None]) -> None:
        parent = os.getpid()
        has_threads = threading.active_count() > 1
        descriptors: list[int] = []
        try:
            descriptors += os.pipe()
            descriptors += os.pipe()
            with warnings.catch_warnings():
                # From 3.12 Python warns of other threads' locks; see `_replace_locks`.
                warnings.simplefilter("ignore", DeprecationWarning)
                self.pid = os.fork()
        except OSError:
            for descriptor in descriptors:
                os.close(descriptor)
            raise
        from_parent, to_child, from_child, to_parent = descriptors
        if self.pid == 0:
            _run_child(work, parent, from_parent, to_parent, has_threads)
        with suppress(OSError):  # Both sides do this, so that neither depends on who is first.
            os.setpgid(self.pid, self.pid)
        os.close(to_parent)
        # Holding the reading end too means that writing to a dead child raises no SIGPIPE.
        self._descriptors = [from_parent, to_child, from_child]
        self.sender = Sender(to_child, waits=False)
        self.receiver = Receiver(from_child)

    def ask_to_stop(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, STOP_SIGNAL)

    def kill(self) -> None:
        self._signal_group(signal.SIGKILL)

    def set_paused(self, paused: bool) -> None:
        if CAN_PAUSE:
            self._signal_group(signal.SIGSTOP if paused else signal.SIGCONT)

    def confine_to(self, cores: Collection[int]) -> None:
        """Keep all its threads on these cores, where the system allows that."""
        if hasattr(os, "sched_setaffinity"):
            with suppress(OSError):
                for thread in os.listdir(f"/proc/{self.pid}/task"):
                    with suppress(ProcessLookupError):
                        os.sched_setaffinity(int(thread), cores)

    def reap(self) -> int:
        """Kill it if it still runs, and return its exit code: minus the signal that ended it."""
        self.kill()
        while self._descriptors:
            os.close(self._descriptors.pop())
        try:
            return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        except ChildProcessError:  # The host program ignores SIGCHLD.
            return 1

    def _signal_group(self, number: int) -> None:
        """The group also holds the processes that the child has forked."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, number)


@functools.cache
def import_ahead() -> None:
    """Import what a child may need, for a program that has other threads.

    A child would wait for ever for a module that another thread was importing at the fork.
    """
    import pkgutil

    for name in _CHILD_PACKAGES:
        for module in pkgutil.walk_packages(import_module(name).__path__, f"{name}."):
            if not module.name.endswith("_main"):
                with suppress(ImportError):  # It needs an extra.
                    import_module(module.name)


def _run_child(
    work: Callable[[Receiver, Sender], None],
    parent: int,
    from_parent: int,
    to_parent: int,
    had_threads: bool,
) -> NoReturn:
    code = 1
    try:
        gc.freeze()  # Collecting the parent's objects would copy its memory, and close its files.
        os.setpgid(0, 0)
        signal.set_wakeup_fd(-1)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, STOP_SIGNAL):
            signal.signal(number, signal.SIG_DFL)
        _end_with(parent)
        from_parent, to_parent = _keep_only(from_parent, to_parent)
        if had_threads:
            _replace_locks()
        with suppress(OSError), open("/proc/self/oom_score_adj", "w") as file:
            file.write("1000")  # When memory runs out, the kernel spares the parent.
        work(Receiver(from_parent), Sender(to_parent, waits=True))
        code = 0
    finally:
        os._exit(code)


def _end_with(parent: int) -> None:
    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_POLL_SECONDS)
        os.killpg(0, signal.SIGKILL)

    if sys.platform == "linux":
        import ctypes

        is_set = ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0) == 0
        if is_set and os.getppid() == parent:
            return
    threading.Thread(target=watch, daemon=True).start()


def _keep_only(*kept: int) -> list[int]:
    """Close every other file and silence the standard streams. Return the new descriptors."""
    import fcntl

    moved = sorted((fcntl.fcntl(each, fcntl.F_DUPFD_CLOEXEC, 3), each) for each in kept)
    null = os.open(os.devnull, os.O_RDWR)
    for standard in range(3):
        os.dup2(null, standard)
    start = 3
    for descriptor, _ in moved:
        os.closerange(start, descriptor)
        start = descriptor + 1
    folder = "/proc/self/fd" if sys.platform == "linux" else "/dev/fd"
    with suppress(OSError):
        os.closerange(start, max(map(int, os.listdir(folder))) + 1)
    sys.stdout = sys.stderr = open(1, "w", closefd=False)  # noqa: SIM115
    return [new for each in kept for new, old in moved if old == each]


def _replace_locks() -> None:
    """In Python 3.11 each `cached_property` has a lock, which a vanished thread may hold."""
    if sys.version_info >= (3, 12):
        return
    for name, module in list(sys.modules.items()):
        if name.startswith(("eprime", "xdsl")):
            for cls in vars(module).values():
                for member in vars(cls).values() if isinstance(cls, type) else ():
                    if isinstance(member, functools.cached_property):
                        vars(member)["lock"] = threading.RLock()
