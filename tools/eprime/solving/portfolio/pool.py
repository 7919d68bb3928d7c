"""The members' processes: starting, pausing, hearing from and ending them."""

from __future__ import annotations

import os
import re
import signal
import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from typing import Self

from eprime.compile.memory import resident_memory
from eprime.compile.system_files import system_file
from eprime.solving.portfolio.members import Member, Role
from eprime.solving.portfolio.worker import Ended, Failed, Task, Worker
from eprime_dialects.support.errors import Diagnostic, SolverError
from eprime_solvers.processes.channel import readable
from eprime_solvers.processes.forking import ForkedProcess, some_cores
from eprime_solvers.protocol import News

_FAREWELL_SECONDS = 0.4
"""How long a member that runs a program has to hand in its last solution, and clean up."""


class Pool:
    def __init__(self, members: Sequence[Member], task: Task) -> None:
        self.members = list(members)
        """Those that are running, paused, or yet to start."""
        self._task = task
        self._finished: list[Member] = []
        self._running: dict[Member, ForkedProcess] = {}
        self._told: dict[Member, News] = {}
        self._killed: list[ForkedProcess] = []
        self._failures: list[tuple[Member, object]] = []

    def __enter__(self) -> Self:
        is_main = threading.current_thread() is threading.main_thread()
        self._handles_suspension = is_main and signal.getsignal(signal.SIGTSTP) is signal.SIG_DFL
        if self._handles_suspension:
            signal.signal(signal.SIGTSTP, self._suspend)
        return self

    def __exit__(self, *_: object) -> None:
        try:
            deque(self.last_messages(), maxlen=0)
        finally:
            self._kill_all()
            while self._killed:
                self._killed.pop().reap()
            if self._handles_suspension and threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGTSTP, signal.SIG_DFL)

    @property
    def is_empty(self) -> bool:
        return not (self.members or self._failures)

    def run(self, plan: Mapping[Member, int]) -> None:
        """Start, pause and resume members, so that each has that many cores."""
        for member, cores in sorted(plan.items(), key=lambda each: bool(each[1])):
            if cores and member not in self._running:
                self._start(member)
            elif process := self._running.get(member):
                process.set_paused(not cores)
            if cores and member.role is Role.CP_SAT and member in self._running:
                self._running[member].confine_to(some_cores(cores))

    def tell(self, news: News) -> None:
        """Pass news on to each member that has read the last."""
        for member, process in self._running.items():
            told = self._told[member]
            is_new = told.best is not news.best or told.bound != news.bound
            if is_new and not process.channel.unsent:
                self._told[member] = news
                process.channel.send(news)

    def messages(self, seconds: float) -> Iterator[tuple[Member, object]]:
        """What the members have sent, after waiting at most that long for anything."""
        while self._failures:
            yield self._failures.pop(0)
        senders = {process.channel: member for member, process in self._running.items()}
        for member in map(senders.__getitem__, readable(senders, seconds)):
            if member in self._running:
                yield from ((member, message) for message in self._receive(member))

    def processor_seconds(self) -> dict[Member, float]:
        """What each member has used. Unlike the clock, it is the same on a busy machine."""
        seconds = dict.fromkeys(self.members, 0.0)
        for member, process in self._running.items():
            for pid in process.family():
                # In user and system mode, by the process and by its children that have ended.
                ticks = system_file(f"/proc/{pid}/stat").rpartition(")")[2].split()[11:15]
                seconds[member] += sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
        return seconds

    def memory_beyond(self, limit: float) -> dict[Member, int]:
        """The bytes of each member, if with ours they pass the limit. Otherwise it is empty."""
        families = {member: process.family() for member, process in self._running.items()}
        # The resident size counts shared pages in each process, but is far quicker to get.
        for measure in (resident_memory, _proportional_memory):
            sizes = {member: sum(map(measure, pids)) for member, pids in families.items()}
            if sum(sizes.values()) + measure(os.getpid()) <= limit:
                return {}
        return sizes

    def dismiss(self, member: Member) -> None:
        for members in (self.members, self._finished):
            if member in members:
                members.remove(member)
        self._kill(member)

    def restart(self) -> None:
        """Have the next slice start all members afresh, also those that have finished."""
        self._kill_all()
        self.members += self._finished
        self._finished.clear()

    def last_messages(self) -> Iterator[tuple[Member, object]]:
        """Stop all members, and yield what they had yet to say."""
        for member, process in self._running.items():
            if member.role is Role.FIXED:
                process.ask_to_stop()
            else:
                process.kill()
        give_up, left = time.monotonic() + _FAREWELL_SECONDS, 0.0
        while left >= 0:
            yield from (each for each in self.messages(left) if not isinstance(each[1], Failed))
            is_awaited = any(member.role is Role.FIXED for member in self._running)
            left = give_up - time.monotonic() if is_awaited else -1
        self._kill_all()

    def _suspend(self, *_: object) -> None:
        """Ctrl-Z reaches only our own process group. The next slice resumes the members."""
        for process in self._running.values():
            process.set_paused(True)
        os.kill(os.getpid(), signal.SIGSTOP)

    def _receive(self, member: Member) -> Iterator[object]:
        process = self._running[member]
        for message in process.channel.receive():
            if member not in self._running:
                return
            if isinstance(message, Ended | Failed):
                self.dismiss(member)
            if isinstance(message, Ended):
                self._finished.append(member)
            yield message
        if process.channel.has_ended and member in self._running:
            self.dismiss(member)
            yield Failed(SolverError, process.failure("its process").diagnostic)

    def _start(self, member: Member) -> None:
        try:
            process = ForkedProcess(Worker(member, self._task).run, own_group=True)
        except OSError as error:
            self.members.remove(member)
            cause = Diagnostic(f"its process cannot start: {error.strerror}")
            self._failures.append((member, Failed(SolverError, cause)))
        else:
            self._running[member], self._told[member] = process, News()

    def _kill_all(self) -> None:
        for member in list(self._running):
            self._kill(member)

    def _kill(self, member: Member) -> None:
        """Waiting for its memory to be freed is left to the end."""
        if process := self._running.pop(member, None):
            process.kill()
            self._killed.append(process)


def _proportional_memory(pid: int) -> int:
    """Its bytes, with each shared page divided among the processes that have it."""
    size = re.search(r"^Pss:\s*(\d+)", system_file(f"/proc/{pid}/smaps_rollup"), re.MULTILINE)
    return int(size[1]) << 10 if size else resident_memory(pid)
