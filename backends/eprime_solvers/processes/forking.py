"""The one place that forks. The child runs a function, and talks to us over a channel.

Forking hands over the instance at no cost, and needs no `__main__` guard in a script. A native
solver runs in a child because only ending its process is sure to stop it at once.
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

from eprime_dialects.support.errors import SolverError
from eprime_solvers.processes import POLL_SECONDS, describe_exit, usable_cores
from eprime_solvers.processes.channel import Channel

CAN_FORK = hasattr(os, "fork")
CAN_PAUSE = sys.platform == "linux"
"""Elsewhere a process must be running to notice that its parent has gone."""
STOP_SIGNAL = getattr(signal, "SIGUSR1", signal.SIGTERM)
_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, STOP_SIGNAL) if CAN_FORK else ()
_OUT_OF_MEMORY = 71
_CHILD_PACKAGES = ("eprime_passes", "eprime_backends", "eprime_solvers")
_is_child = False


class ForkedProcess:
    """With `own_group`, a signal to it also reaches the processes that it forks in turn.

    Otherwise it stays in our group, so that Ctrl-Z pauses it with us, and leaves Ctrl-C to us.
    """

    def __init__(self, work: Callable[[Channel], None], *, own_group: bool = False) -> None:
        self._own_group = own_group
        self._exit_code: int | None = None
        self._descriptors = descriptors = list[int]()
        parent, has_threads = os.getpid(), threading.active_count() > 1
        # One of our handlers that raised in the child would unwind the parent's stack there.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
        try:
            for _ in range(3):
                descriptors += os.pipe()
            from_parent, to_child, from_child, to_parent, lifeline, _ = descriptors
            with warnings.catch_warnings():
                # From 3.12 Python warns of other threads' locks; see `_replace_locks`.
                warnings.simplefilter("ignore", DeprecationWarning)
                self.pid = os.fork()
            if self.pid == 0:
                _run_child(work, parent, (from_parent, to_parent, lifeline), own_group, has_threads)
            if own_group:
                with suppress(OSError):  # Both sides do this, as either may be first.
                    os.setpgid(self.pid, self.pid)
            # We keep the child's reading end, so that writing to a dead child raises no SIGPIPE.
            descriptors.remove(to_parent)
            os.close(to_parent)
            self.channel = Channel(from_child, to_child, blocks=False)
        except OSError:
            self._close_pipes()
            raise
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def ask_to_stop(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, STOP_SIGNAL)

    def kill(self) -> None:
        self._signal(signal.SIGKILL)

    def set_paused(self, paused: bool) -> None:
        if CAN_PAUSE:
            self._signal(signal.SIGSTOP if paused else signal.SIGCONT)

    def family(self) -> list[int]:
        """Its process id and, where the system lists them, those of its descendants."""
        found = [self.pid]
        for pid in found:
            with suppress(OSError), open(f"/proc/{pid}/task/{pid}/children") as children:
                found += map(int, children.read().split())
        return found

    def confine_to(self, cores: Collection[int]) -> None:
        """Keep all its threads and descendants on these cores, where the system allows that."""
        for pid in self.family() if hasattr(os, "sched_setaffinity") else ():
            with suppress(OSError):
                for thread in os.listdir(f"/proc/{pid}/task"):
                    with suppress(ProcessLookupError):
                        os.sched_setaffinity(int(thread), cores)

    def reap(self) -> int:
        """Kill it if it still runs, and return its exit code: minus the signal that ended it."""
        if self._exit_code is None:
            self.kill()
            self._close_pipes()
            try:
                self._exit_code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            except ChildProcessError:  # The host program ignores SIGCHLD.
                self._exit_code = 1
        return self._exit_code

    def failure(self, subject: str) -> SolverError:
        """The error for a child whose channel has ended before its work."""
        code = self.reap()
        cause = "ran out of memory" if code == _OUT_OF_MEMORY else describe_exit(code)
        return SolverError(f"{subject} {cause}")

    def _signal(self, number: int) -> None:
        if self._exit_code is None:  # Later its number may be another process's.
            with suppress(ProcessLookupError, PermissionError):
                (os.killpg if self._own_group else os.kill)(self.pid, number)

    def _close_pipes(self) -> None:
        while self._descriptors:
            os.close(self._descriptors.pop())


def is_forked() -> bool:
    """Whether this process is such a child, so that its parent can end it at any moment."""
    return _is_child


def some_cores(count: int) -> list[int]:
    """That many of the cores that we may use. Runs side by side tend to choose different ones."""
    numbers = usable_cores()
    return [numbers[(os.getpid() + at) % len(numbers)] for at in range(min(count, len(numbers)))]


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
    work: Callable[[Channel], None],
    parent: int,
    pipes: tuple[int, int, int],
    own_group: bool,
    had_threads: bool,
) -> NoReturn:
    global _is_child
    code, _is_child = 1, True
    try:
        gc.freeze()  # Collecting the parent's objects would copy its memory, and close its files.
        if own_group:
            os.setpgid(0, 0)
        signal.set_wakeup_fd(-1)
        for number in _ENDING_SIGNALS:
            signal.signal(number, signal.SIG_DFL if own_group else signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDING_SIGNALS)
        from_parent, to_parent, lifeline = _keep_only(*pipes)
        _end_with(parent, lifeline)
        if had_threads:
            _replace_locks()
        with suppress(OSError), open("/proc/self/oom_score_adj", "w") as file:
            file.write("1000")  # When memory runs out, the kernel spares the parent.
        work(Channel(from_parent, to_parent, blocks=True))
        code = 0
    except MemoryError:
        code = _OUT_OF_MEMORY
    finally:
        os._exit(code)


def _end_with(parent: int, lifeline: int) -> None:
    """Linux kills us when the parent's end of the pipe closes, even while we are paused.

    PR_SET_PDEATHSIG would do so as soon as the thread that forked has ended.
    """
    import fcntl

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(4 * POLL_SECONDS)
        os._exit(1)

    if sys.platform == "linux":
        with suppress(OSError):
            fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
            fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
            fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
            if os.getppid() == parent:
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
            for cls in list(vars(module).values()):
                for member in vars(cls).values() if isinstance(cls, type) else ():
                    if isinstance(member, functools.cached_property):
                        vars(member)["lock"] = threading.RLock()
