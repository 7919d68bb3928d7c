"""Asking one solver a series of questions about one problem."""

from __future__ import annotations

import os
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace

from eprime_backends.common.files import atomic_write, scratch_folder
from eprime_backends.emitter import GaveUp
from eprime_backends.smt.emitter import Translation
from eprime_backends.smt.script import all_of, any_of, negation
from eprime_solvers.common.hints import NO_SOLUTION, trial_request
from eprime_solvers.common.optimise import Bounded, Level, optimise
from eprime_solvers.common.replies import ReplyError
from eprime_solvers.processes.process import SolverProcess
from eprime_solvers.protocol import Answer, Outcome, Request
from eprime_solvers.smt.replies import read_row, read_verdict
from eprime_solvers.smt.solvers import Launch

_FILE = "problem.smt2"


def answers(
    translation: Translation, launch: Launch, strategy: str, request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    """The answers that the request asks for."""
    first = _row_with_hint(translation, launch, request)
    with ExitStack() as stack:
        session = Session(translation, launch, request, stack)
        if not translation.levels:
            yield from session.enumerate(outcome, first)
            return
        best = None
        if first is not None:
            yield (best := translation.columns.answer(first))
        yield from optimise(session, strategy, request, outcome, best)


def _row_with_hint(translation: Translation, launch: Launch, request: Request) -> list[int] | None:
    """It has a process of its own, as ending that is the only way to end a hard question."""
    tests = [
        translation.test(cell, number, number)
        for cell, number in zip(translation.cells, request.hint or (), strict=False)
        if number is not None and cell.lo != cell.hi and number in cell.domain
    ]
    row = None
    if tests:
        with ExitStack() as stack, suppress(GaveUp):
            row = Session(translation, launch, trial_request(request), stack).check(all_of(tests))
        if row is None and not request.expired():
            request.warn(NO_SOLUTION)
    return row


class Session(Bounded):
    """The problem as it stands. One process serves every question if the solver is interactive."""

    def __init__(
        self, translation: Translation, launch: Launch, request: Request, stack: ExitStack
    ) -> None:
        if launch.seconds is not None:
            deadline = time.monotonic() + launch.seconds
            request = replace(request, deadline=min(deadline, request.deadline or deadline))
        self.translation = translation
        self.launch = launch
        self.request = request
        self.calls = 0
        maximise = translation.maximise
        self.levels = [
            Level(maximise, *((-level.hi, -level.lo) if maximise else (level.lo, level.hi)))
            for level in translation.levels
        ]
        self._commands = [launch.preamble, translation.problem()]
        """Those that a running solver has yet to be sent; all of them if none is running."""
        self._process: SolverProcess | None = None
        if launch.interactive:
            self._process = SolverProcess(launch.command, request, interactive=True)
            self._process.name = launch.title or self._process.name
            stack.enter_context(self._process)

    def require(self, formula: str) -> None:
        self._commands.append(f"(assert {formula})\n")

    def check(self, assumption: str = "true") -> list[int] | None:
        """The row of a solution in which the formula holds too, or None. May raise `GaveUp`."""
        if self.request.expired():
            raise GaveUp
        self.calls += 1
        columns = self.translation.columns
        with self._asked(assumption) as process:
            try:
                verdict = read_verdict(process.lines())
                if verdict == "sat":
                    if self._process:
                        process.write(columns.question())
                    return read_row(columns, process.lines())
            except ReplyError as error:
                if not (process.stopped or "timeout" in process.last_words().splitlines()):
                    raise process.failure(str(error)) from None
                raise GaveUp from None
            if verdict == "unsat":
                return None
            if verdict is None and not process.stopped:
                raise process.failure()
            raise GaveUp

    @contextmanager
    def _asked(self, assumption: str) -> Iterator[SolverProcess]:
        """A solver that is about to print its verdict."""
        process = self._process
        if process is None:
            with scratch_folder() as folder:
                with atomic_write(os.path.join(folder, _FILE)) as file:
                    file.writelines([*self._commands, f"(assert {assumption})\n(check-sat)\n"])
                    file.write(self.translation.columns.question())
                command = [*self.launch.command, _FILE]
                with SolverProcess(command, self.request, cwd=folder, scratch=[folder]) as process:
                    yield process
            return
        commands, self._commands = self._commands, []
        if assumption == "true":
            commands.append("(check-sat)\n")
        elif self.launch.assumes:
            name = f"bound{self.calls}"
            commands.append(f"(declare-fun {name} () Bool)\n(assert (=> {name} {assumption}))\n")
            commands.append(f"(check-sat-assuming ({name}))\n")
        else:
            commands.append(f"(push 1)\n(assert {assumption})\n(check-sat)\n")
            self._commands.append("(pop 1)\n")
        process.write("".join(commands))
        yield process

    def _costs_at_most(self, level: int, cost: int) -> str:
        value = self.translation.levels[level]
        span = (-cost, value.hi) if self.translation.maximise else (value.lo, cost)
        return self.translation.test(value, *span)

    def solve_within(self, level: int, cost: int) -> Answer | None:
        row = self.check(self._costs_at_most(level, cost))
        return None if row is None else self.translation.columns.answer(row)

    def restrict(self, level: int, cost: int) -> None:
        self.require(self._costs_at_most(level, cost))

    def enumerate(self, outcome: Outcome, first: list[int] | None) -> Generator[Answer, None, None]:
        """As many solutions as the request asks for, from `first` on. Each rules its key out."""
        count = 0
        try:
            while not outcome.complete and count != self.request.solutions:
                row = self.check() if count or first is None else first
                differences = [] if row is None else self._differences(row)
                outcome.complete = not differences
                if row is not None:
                    count += 1
                    yield self.translation.columns.answer(row)
                    self.require(any_of(differences))
        except GaveUp:
            outcome.timed_out = True

    def _differences(self, row: Sequence[int]) -> list[str]:
        translation = self.translation
        return [
            negation(translation.test(value, row[at], row[at]))
            for value, at in zip(translation.key, translation.columns.key, strict=True)
            if value.lo != value.hi
        ]
