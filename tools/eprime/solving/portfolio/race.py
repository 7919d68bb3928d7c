"""One run of a portfolio: relaying between the members until the request is answered."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterable, Iterator, Sequence

from eprime.compile.driver import Driver
from eprime.solving.checking import OVERTIME_SECONDS, Checker
from eprime.solving.portfolio.crew import Crew
from eprime.solving.portfolio.evidence import Enumeration, Evidence, Optimum, Referee
from eprime.solving.portfolio.members import Member, Role
from eprime.solving.portfolio.schedule import SLICE_SECONDS, Progress, Schedule
from eprime.solving.portfolio.worker import Bounded, Ended, Failed, Solved, Statistics, Task
from eprime.solving.restriction import Restriction
from eprime_dialects.support.errors import Diagnostic, EprimeError, SolverError
from eprime_solvers.protocol import Answer, Outcome

_POLL_SECONDS = 0.05
_CHALLENGE_SECONDS = {Role.SAT: 0.0, Role.CP_SAT: 0.5, Role.FIXED: 1.0}
"""A proof cannot be checked, so the other members get this long to contradict or confirm it.
The embedded search needs none: what it proves, `-sat` would have accepted."""
_NOTABLE_BOUND_STEP = 0.02
"""The part of the gap that a bound must close to count as progress."""
_LEADING_GAP = 0.4
"""A bound leads if it leaves less than this part of the gap that the other side's leaves."""


class Race:
    def __init__(
        self,
        driver: Driver,
        members: Sequence[Member],
        task: Task,
        checker: Checker,
        schedule: Schedule,
        outcome: Outcome,
    ) -> None:
        self._driver = driver
        self._request = request = task.request
        self._outcome = outcome
        self._checker = checker
        self._schedule = schedule
        restriction = task.restriction or Restriction()
        referee = Referee(checker, task.interface, restriction)
        self._evidence: Evidence
        if task.interface.optimises and not restriction.equal_to:
            self._evidence = Optimum(referee, self._discredit, request.news().best)
        else:
            self._evidence = Enumeration(
                referee,
                self._discredit,
                request.solutions,
                checks_all=driver.options.check == "all",
                keeps_all=not any(member.driver.options.symmetry_level for member in members),
            )
        self._crew = Crew(members, task, request.threads or 1)
        self._statistics: dict[Member, Statistics] = {}
        self._failures: dict[Member, Failed] = {}
        self._bound_sources: set[Member] = set()
        self._unreported: list[Member] = []
        self._next_slice = 0.0
        self._proved_at: float | None = None

    def run(self) -> Generator[Answer, None, None]:
        with self._crew as crew:
            while not (self._is_settled() or crew.is_empty or self._is_out_of_time()):
                self._report_failures()
                if time.monotonic() >= self._next_slice:
                    self._next_slice = time.monotonic() + SLICE_SECONDS
                    self._reward_leading_bound()
                    crew.begin_slice(self._schedule)
                crew.tell(self._evidence.news())
                self._hear(crew.messages(_POLL_SECONDS))
                if not self._is_out_of_time():
                    yield from self._accept(at_once=False)
            self._hear(crew.last_messages())
            yield from self._accept(at_once=True)
        self._conclude()

    def _is_out_of_time(self) -> bool:
        """The search ends early by as much as the last check needs to finish in time."""
        deadline = self._request.deadline
        reserve = 1.5 * self._checker.last_seconds - OVERTIME_SECONDS
        return self._request.expired() or bool(deadline and time.monotonic() + reserve > deadline)

    def _is_settled(self) -> bool:
        provers = self._evidence.provers()
        if self._evidence.has_enough or len(provers) > 1:
            return True
        if not provers:
            self._proved_at = None
            return False
        self._proved_at = self._proved_at or time.monotonic()
        return time.monotonic() >= self._proved_at + _CHALLENGE_SECONDS[provers[0].role]

    def _hear(self, messages: Iterable[tuple[Member, object]]) -> None:
        for member, message in messages:
            if isinstance(message, Solved):
                self._statistics[member] = message.statistics
                self._evidence.offer(member, message.answer)
            elif isinstance(message, Bounded):
                self._take_bound(member, message.bound)
            elif isinstance(message, Ended):
                self._statistics[member] = message.statistics
                self._next_slice = 0
                if message.complete:
                    self._evidence.proofs[member] = message
            elif isinstance(message, Failed):
                self._drop(member, message)
            elif isinstance(message, Diagnostic):
                self._driver.reporter.warn(message.message, message.position, message.hint)

    def _take_bound(self, member: Member, bound: int) -> None:
        evidence = self._evidence
        if not isinstance(evidence, Optimum):
            return
        before = evidence.bound
        evidence.bounds[member] = bound
        if evidence.bound != before:
            self._bound_sources.add(member)
        if evidence.best and before is not None and evidence.bound == bound:
            gap = abs(evidence.best.objective[0] - before)
            if abs(bound - before) > _NOTABLE_BOUND_STEP * gap:
                self._schedule.reward(member.role, Progress.BOUND)

    def _reward_leading_bound(self) -> None:
        """A bound far ahead of the others counts as progress, as the likeliest way to a proof."""
        evidence = self._evidence
        if not isinstance(evidence, Optimum) or evidence.best is None:
            return
        best = evidence.best.objective[0]
        gaps = {member: abs(best - bound) for member, bound in evidence.bounds.items()}
        for member, gap in gaps.items():
            rivals = [other for rival, other in gaps.items() if rival.role is not member.role]
            if rivals and gap < _LEADING_GAP * min(rivals):
                self._schedule.reward(member.role, Progress.BOUND)

    def _accept(self, *, at_once: bool) -> Iterator[Answer]:
        evidence, outcome = self._evidence, self._outcome
        for answer in evidence.accept(at_once=at_once):
            assert evidence.finder is not None
            self._schedule.reward(evidence.finder.role, Progress.SOLUTION)
            outcome.statistics["FoundBy"] = _info_text(evidence.finder)
            if isinstance(evidence, Optimum):
                self._request.say(f"While optimising, found value: {answer.objective[0]}")
            yield answer
        if isinstance(evidence, Optimum) and evidence.bound != outcome.bound:
            outcome.bound = evidence.bound
            if outcome.bound is not None:
                self._request.on_bound(outcome.bound)

    def _discredit(self, member: Member, reason: str) -> None:
        evidence = self._evidence
        if isinstance(evidence, Optimum) and member in self._bound_sources:
            # The others were told its bound, so all that they have proved is in doubt.
            self._bound_sources.clear()
            evidence.bounds.clear()
            evidence.proofs.clear()
            self._crew.restart()
        evidence.forget(member)
        self._statistics.pop(member, None)
        self._crew.dismiss(member)
        self._drop(member, Failed(SolverError, Diagnostic(reason)))

    def _drop(self, member: Member, failure: Failed) -> None:
        self._failures[member] = failure
        self._unreported.append(member)
        self._next_slice = 0

    def _report_failures(self) -> None:
        while self._unreported:
            member = self._unreported.pop(0)
            cause = self._failures[member].diagnostic
            self._request.warn(f"The solver {member.name} dropped out: {cause}")

    def _conclude(self) -> None:
        evidence, outcome = self._evidence, self._outcome
        provers = evidence.provers()
        winner = evidence.finder if evidence.has_enough else next(iter(provers), None)
        if winner is None and not self._is_out_of_time() and not self._has_honest_ending():
            self._fail()
        self._report_failures()
        outcome.complete = bool(provers)
        outcome.timed_out = winner is None
        if (speaker := winner or evidence.finder) in self._statistics:
            outcome.statistics.update(self._statistics[speaker])
        outcome.statistics.pop("PortfolioWinner", None)
        if winner is not None:
            outcome.statistics["PortfolioWinner"] = _info_text(winner)

    def _has_honest_ending(self) -> bool:
        """Whether there is a solution to show, or a member gave up on a limit of its own."""
        evidence = self._evidence
        has_solution = evidence.finder is not None or evidence.news().best is not None
        return has_solution or any(member not in self._failures for member in self._statistics)

    def _fail(self) -> None:
        """Every member has dropped out. If all for one reason, the instance is to blame."""
        failures = list(self._failures.values())
        kind, diagnostic = failures[0]
        error: EprimeError
        if kind is not SolverError and all(failure.kind is kind for failure in failures):
            error = EprimeError.__new__(kind, diagnostic.message)
            EprimeError.__init__(error, diagnostic.message, diagnostic.position, diagnostic.hint)
        else:
            self._report_failures()
            error = SolverError("Every solver of the portfolio failed")
        raise error


def _info_text(member: Member) -> str:
    return member.name.replace(":", " ")  # Conjure drops a line of `.info` with a second colon.
