"""One run of a portfolio: relaying between the members until the request is answered."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterable, Iterator, Sequence
from math import inf

from eprime.compile.driver import Driver
from eprime.solving.checking import OVERTIME_SECONDS, Checker
from eprime.solving.portfolio.evidence import Enumeration, Evidence, Optimum, Verifier
from eprime.solving.portfolio.members import Member, Role
from eprime.solving.portfolio.policy import CHALLENGE_SECONDS, SLICE_SECONDS, Policy
from eprime.solving.portfolio.pool import Pool
from eprime.solving.portfolio.worker import (
    Bounded,
    Ended,
    Failed,
    Solved,
    Statistics,
    Task,
    Translated,
)
from eprime.solving.restriction import Restriction
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import (
    Diagnostic,
    EprimeError,
    LimitError,
    SolverError,
    UnsupportedError,
)
from eprime_solvers.processes import POLL_SECONDS
from eprime_solvers.protocol import Answer, Outcome


class Race:
    def __init__(
        self,
        driver: Driver,
        members: Sequence[Member],
        task: Task,
        checker: Checker,
        outcome: Outcome,
    ) -> None:
        self._driver = driver
        self._request = request = task.request
        self._outcome = outcome
        self._checker = checker
        seconds = inf if request.deadline is None else request.deadline - driver.started
        self._policy = Policy(members, request.threads or 1, len(ops_of(task.module)), seconds)
        restriction = task.restriction or Restriction()
        verifier = Verifier(checker, task.interface, restriction)
        self._evidence: Evidence
        if task.optimises:
            self._evidence = Optimum(verifier, self._discredit, request.news().best)
        else:
            self._evidence = Enumeration(
                verifier,
                self._discredit,
                request.solutions,
                checks_all=driver.options.check == "all",
                keeps_all=not any(member.driver.options.symmetry_level for member in members),
            )
        self._pool = Pool(members, task)
        self._statistics: dict[Member, Statistics] = {}
        self._failures: dict[Member, Failed] = {}
        self._bound_sources: set[Member] = set()
        self._weakest: int | None = None
        self._unreported: list[Member] = []
        self._next_slice = 0.0
        self._proved_at: float | None = None

    def run(self) -> Generator[Answer, None, None]:
        with self._pool as pool:
            while not (self._is_settled() or pool.is_empty or self._is_out_of_time()):
                self._report_failures()
                if time.monotonic() >= self._next_slice:
                    self._begin_slice()
                pool.tell(self._evidence.news())
                self._hear(pool.messages(POLL_SECONDS))
                if not self._is_out_of_time():
                    yield from self._accept(at_once=False)
            self._hear(pool.last_messages())
            yield from self._accept(at_once=True)
        self._conclude()

    def _begin_slice(self) -> None:
        pool, policy = self._pool, self._policy
        self._next_slice = time.monotonic() + SLICE_SECONDS
        memory = pool.memory_beyond(min(policy.memory_limit(), self._driver.memory.limit or inf))
        memory = {member: size for member, size in memory.items() if member.role is not Role.FIXED}
        if len(memory) > 1:
            largest = policy.least_useful(memory)
            self._request.say(f"The solver {largest.name} is ended, to save memory.")
            for member in list(pool.members):  # A copy that is yet to start would be as large.
                if member is largest or (member.role is largest.role and member not in memory):
                    pool.dismiss(member)
        for member in policy.orphans(pool.members):
            pool.dismiss(member)
        pool.run(policy.next_slice(pool.processor_seconds(), self._evidence.gaps()))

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
        return time.monotonic() >= self._proved_at + CHALLENGE_SECONDS[provers[0].role]

    def _hear(self, messages: Iterable[tuple[Member, object]]) -> None:
        for member, message in messages:
            if isinstance(message, Solved):
                self._statistics[member] = message.statistics
                self._evidence.offer(member, message.answer)
            elif isinstance(message, Translated):
                self._policy.translated(member)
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
        # A first bound is measured against the weakest so far, which is as a rule a trivial one.
        signed, leading = evidence.verifier.interface.signed, evidence.bound
        self._weakest = min(bound, bound if self._weakest is None else self._weakest, key=signed)
        before = evidence.bounds.get(member, self._weakest)
        evidence.bounds[member] = bound
        if evidence.bound != leading:
            self._bound_sources.add(member)
        gap = abs(evidence.best.objective[0] - before) if evidence.best else 0
        self._policy.bounded(member, abs(bound - before) / max(gap, 1))

    def _accept(self, *, at_once: bool) -> Iterator[Answer]:
        evidence, outcome = self._evidence, self._outcome
        for answer in evidence.accept(at_once=at_once):
            assert evidence.finder is not None
            self._policy.improved(evidence.finder)
            outcome.statistics["FoundBy"] = _info_text(evidence.finder)
            if isinstance(evidence, Optimum):
                value = evidence.verifier.interface.legend.objective_text(answer.objective[:1])
                name = evidence.finder.name
                self._request.say(f"While optimising, found value: {value} (by {name})")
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
            self._pool.restart()
        evidence.forget(member)
        self._statistics.pop(member, None)
        self._pool.dismiss(member)
        self._drop(member, Failed(SolverError, Diagnostic(reason)))

    def _drop(self, member: Member, failure: Failed) -> None:
        self._failures[member] = failure
        if not (member.role.is_auxiliary and failure.kind in (UnsupportedError, LimitError)):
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
