"""The members' processes: starting, pausing, hearing from and ending them."""

from __future__ import annotations

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Self

from eprime.compile.memory import free_memory, resident_memory
from eprime.solving.machine import core_numbers
from eprime.solving.portfolio.members import Member, Role
from eprime.solving.portfolio.schedule import Schedule
from eprime.solving.portfolio.worker import Ended, Failed, Task, Translated, Worker
from eprime_dialects.support.errors import Diagnostic, SolverError
from eprime_solvers.processes.channel import readable
from eprime_solvers.processes.forking import CAN_PAUSE, ForkedProcess
from eprime_solvers.protocol import News

_FAREWELL_SECONDS = 0.4
"""How long a member that runs a program has to hand in its last solution, and clean up."""
_MEMORY_GROWTH = 5
"""With its SAT solver, a search takes about this many times the memory of its Python side."""
_TRANSLATION_SHARE = 0.15
"""Beside CP-SAT, a further SAT search starts once encoding is this small a part of the run."""


@dataclass
class _Running:
    process: ForkedProcess
    told: News = field(default_factory=News)


class Crew:
    def __init__(self, members: Sequence[Member], task: Task, cores: int) -> None:
        self._task = task
        self._cores = cores
        self._members = list(members)
        """Those that are running, paused, or yet to start."""
        self._finished: list[Member] = []
        self._running: dict[Member, _Running] = {}
        self._killed: list[ForkedProcess] = []
        self._failures: list[tuple[Member, object]] = []
        self._started = time.monotonic()
        self._sat_translation_seconds: float | None = None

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
        return not (self._members or self._failures)

    def begin_slice(self, schedule: Schedule) -> None:
        """Start, pause and resume members as the schedule says."""
        fixed, searches, cp_sat = (
            [member for member in self._members if member.role is role]
            for role in (Role.FIXED, Role.SAT, Role.CP_SAT)
        )
        cores = max(self._cores - len(fixed), 1)
        ready = [member for member in searches if member in self._running] or searches[:1]
        if self._may_add_search(beside_cp_sat=bool(cp_sat)):
            ready = searches
        sat_cores = min(cores, len(ready))
        if cp_sat:
            sat_cores = schedule.sat_cores(cores, len(ready)) if CAN_PAUSE else min(1, len(ready))
        for at, member in enumerate(ready):
            self._set_active(member, at < sat_cores)
        for member in cp_sat:
            self._set_active(member, sat_cores < cores or not CAN_PAUSE)
            if sat_cores < cores and member in self._running:
                self._running[member].process.confine_to(_some_cores(cores - sat_cores))
        for member in fixed:
            self._set_active(member, True)

    def tell(self, news: News) -> None:
        """Pass news on to each member that has read the last."""
        for running in self._running.values():
            sender = running.process.sender
            sender.flush()
            is_new = running.told.best is not news.best or running.told.bound != news.bound
            if is_new and sender.is_idle:
                running.told = news
                sender.send(news)

    def messages(self, seconds: float) -> Iterator[tuple[Member, object]]:
        """What the members have sent, after waiting at most that long for anything."""
        while self._failures:
            yield self._failures.pop(0)
        senders = {each.process.receiver.descriptor: m for m, each in self._running.items()}
        for descriptor in readable(list(senders), seconds):
            member = senders[descriptor]
            if member in self._running:
                yield from ((member, message) for message in self._receive(member))

    def dismiss(self, member: Member) -> None:
        for members in (self._members, self._finished):
            if member in members:
                members.remove(member)
        self._kill(member)

    def restart(self) -> None:
        """Have the next slice start all members afresh, also those that have finished."""
        self._kill_all()
        self._members += self._finished
        self._finished.clear()

    def last_messages(self) -> Iterator[tuple[Member, object]]:
        """Stop all members, and yield what they had yet to say."""
        for member, running in list(self._running.items()):
            if member.role is Role.FIXED:
                running.process.ask_to_stop()
            else:
                running.process.kill()
        give_up = time.monotonic() + _FAREWELL_SECONDS
        yield from self._unless_failed(self.messages(0))
        while any(member.role is Role.FIXED for member in self._running):
            if (left := give_up - time.monotonic()) <= 0:
                break
            yield from self._unless_failed(self.messages(left))
        self._kill_all()

    def _suspend(self, *_: object) -> None:
        """Ctrl-Z reaches only our own process group. The next slice resumes the members."""
        for running in self._running.values():
            running.process.set_paused(True)
        os.kill(os.getpid(), signal.SIGSTOP)

    @staticmethod
    def _unless_failed(
        messages: Iterator[tuple[Member, object]],
    ) -> Iterator[tuple[Member, object]]:
        return (each for each in messages if not isinstance(each[1], Failed))

    def _receive(self, member: Member) -> Iterator[object]:
        process = self._running[member].process
        for message in process.receiver.receive():
            if member not in self._running:
                return
            if isinstance(message, Translated) and member.role is Role.SAT:
                seconds = time.monotonic() - self._started
                self._sat_translation_seconds = self._sat_translation_seconds or seconds
            if isinstance(message, Ended | Failed):
                self.dismiss(member)
            if isinstance(message, Ended):
                self._finished.append(member)
            yield message
        if process.receiver.has_ended and member in self._running:
            del self._running[member]
            self._members.remove(member)
            yield Failed(SolverError, Diagnostic(_cause_of_death(process.reap())))

    def _may_add_search(self, *, beside_cp_sat: bool) -> bool:
        searches = [each for member, each in self._running.items() if member.role is Role.SAT]
        if not searches or self._sat_translation_seconds is None:
            return False
        elapsed = time.monotonic() - self._started
        if beside_cp_sat and self._sat_translation_seconds > _TRANSLATION_SHARE * elapsed:
            return False
        waiting = sum(member.role is Role.SAT for member in self._members) - len(searches)
        free = free_memory() if waiting else None
        each = _MEMORY_GROWTH * resident_memory(searches[0].process.pid)
        return free is None or waiting * each < free

    def _set_active(self, member: Member, active: bool) -> None:
        if member in self._running:
            self._running[member].process.set_paused(not active)
        elif active:
            try:
                process = ForkedProcess(lambda *pipes: Worker(member, self._task, *pipes).run())
            except OSError as error:
                self._members.remove(member)
                cause = Diagnostic(f"its process cannot start: {error.strerror}")
                self._failures.append((member, Failed(SolverError, cause)))
            else:
                self._running[member] = _Running(process)

    def _kill_all(self) -> None:
        for member in list(self._running):
            self._kill(member)

    def _kill(self, member: Member) -> None:
        """Waiting for its memory to be freed is left to the end."""
        if running := self._running.pop(member, None):
            running.process.kill()
            self._killed.append(running.process)


def _some_cores(count: int) -> list[int]:
    """Runs side by side on one machine tend to choose different ones."""
    numbers = core_numbers()
    return [numbers[(os.getpid() + at) % len(numbers)] for at in range(count)]


def _cause_of_death(code: int) -> str:
    if code >= 0:
        return f"its process ended with exit code {code}"
    guess = ", perhaps for lack of memory" if -code in (signal.SIGKILL, signal.SIGABRT) else ""
    return f"its process was ended by signal {-code} ({signal.strsignal(-code)}){guess}"
