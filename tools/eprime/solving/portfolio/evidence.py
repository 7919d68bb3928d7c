"""What the members have established.

A solution counts once it is checked, and a proof or bound until a checked solution contradicts it.
"""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterator

from eprime.solving.checking import Checker
from eprime.solving.interface import Interface, relative_gap
from eprime.solving.portfolio.members import Member
from eprime.solving.portfolio.worker import Ended
from eprime.solving.restriction import Restriction
from eprime_dialects.support.errors import SolverError
from eprime_solvers.incumbent import Incumbent
from eprime_solvers.protocol import Answer, News

_FREE_CHECK_SECONDS = 0.25
_CHECK_SHARE = 0.1
"""Past the free seconds, the share of the time for checks that can be put off or left out."""


class Verifier:
    """Checks answers, and tells when checking has had its share of the time."""

    def __init__(self, checker: Checker, interface: Interface, restriction: Restriction) -> None:
        self.interface = interface
        self._checker = checker
        self._restriction = restriction
        self._started = time.monotonic()
        self._spent = 0.0

    @property
    def has_time(self) -> bool:
        return self._spent < _FREE_CHECK_SECONDS + _CHECK_SHARE * (time.monotonic() - self._started)

    def fault(self, answer: Answer) -> str | None:
        started = time.monotonic()
        try:
            objective = self._restriction.equal_to or answer.objective
            fault = self._checker.fault(self.interface.read(Answer(answer.cells, objective)))
        except SolverError as error:
            return str(error)
        finally:
            self._spent += time.monotonic() - started
        if fault is None and not self._restriction.admits(objective, self.interface):
            return "an earlier solution dominates it"
        return None if fault is None else str(fault)

    def identity(self, answer: Answer) -> Hashable:
        """What tells solutions apart: the `branching on` list, or else all cells."""
        key = self._checker.branching_values(self.interface, answer)
        return repr(list(answer.cells)) if key is None else key


class Evidence(ABC):
    def __init__(self, verifier: Verifier, discredit: Callable[[Member, str], None]) -> None:
        self.verifier = verifier
        self.finder: Member | None = None
        """Who found the last solution."""
        self.proofs: dict[Member, Ended] = {}
        self.has_enough = False
        """Whether the solutions alone answer the request."""
        self._discredit = discredit

    @abstractmethod
    def offer(self, member: Member, answer: Answer) -> None: ...

    @abstractmethod
    def accept(self, *, at_once: bool) -> Iterator[Answer]:
        """Check what was offered, and yield what is new. Without `at_once`, some may wait."""

    def forget(self, member: Member) -> None:
        """Discard all that it has claimed, but for its checked solutions."""
        self.proofs.pop(member, None)

    def provers(self) -> list[Member]:
        """Those who claim that the search is over."""
        return list(self.proofs)

    def news(self) -> News:
        return News()

    def gaps(self) -> dict[Member, float] | None:
        """How far each member's bound is from the best solution. None if there is no such one."""
        return None

    def _passes(self, member: Member, answer: Answer) -> bool:
        fault = self.verifier.fault(answer)
        if fault is not None:
            self._discredit(member, f"it gave a wrong solution: {fault}")
        return fault is None


class Enumeration(Evidence):
    """The union of the members' solutions, for a search without an objective."""

    def __init__(
        self,
        verifier: Verifier,
        discredit: Callable[[Member, str], None],
        wanted: int | None,
        *,
        checks_all: bool,
        keeps_all: bool,
    ) -> None:
        super().__init__(verifier, discredit)
        self._wanted = wanted
        self._checks_all = checks_all
        self._keeps_all = keeps_all
        """Whether no member's passes drop solutions, so that all must arrive at one count."""
        self._offers: list[tuple[Member, Answer]] = []
        self._counts: Counter[Member] = Counter()
        self._checked: set[Member] = set()
        self._seen: set[Hashable] = set()

    def offer(self, member: Member, answer: Answer) -> None:
        self._counts[member] += 1
        self._offers.append((member, answer))

    def forget(self, member: Member) -> None:
        super().forget(member)
        self._counts.pop(member, None)

    def accept(self, *, at_once: bool) -> Iterator[Answer]:
        offers, self._offers = self._offers, []
        for member, answer in offers:
            if self.has_enough or member not in self._counts:
                continue
            identity = None if self._wanted == 1 else self.verifier.identity(answer)
            if identity in self._seen:
                continue
            if self._checks_all or member not in self._checked or self.verifier.has_time:
                if not self._passes(member, answer):
                    continue
                self._checked.add(member)
            self._seen.add(identity)
            self.finder, self.has_enough = member, len(self._seen) == self._wanted
            yield answer
        for member in list(self.proofs):
            count = self._counts[member]
            if count < len(self._seen) and (self._keeps_all or not count):
                claim = (
                    f"only {count} solution{'s' if count > 1 else ''}" if count else "no solution"
                )
                self._discredit(member, f"its proof of {claim} is contradicted by a checked one")


class Optimum(Evidence):
    """The best solution, and each member's bound."""

    def __init__(
        self, verifier: Verifier, discredit: Callable[[Member, str], None], start: Answer | None
    ) -> None:
        super().__init__(verifier, discredit)
        self._incumbent = Incumbent([bool(verifier.interface.maximises)])
        if start is not None:
            self._incumbent.keep(start)
        self.bounds: dict[Member, int] = {}
        self._interface = verifier.interface
        self._offers: dict[Member, Answer] = {}

    @property
    def best(self) -> Answer | None:
        return self._incumbent.best

    @property
    def bound(self) -> int | None:
        return max(self.bounds.values(), key=self._interface.signed, default=None)

    def gaps(self) -> dict[Member, float] | None:
        if self.best is None:
            return None
        value = self.best.objective[0]
        return {member: relative_gap(value, bound) for member, bound in self.bounds.items()}

    def offer(self, member: Member, answer: Answer) -> None:
        earlier = self._offers.get(member, self.best)
        if self._interface.is_better(answer.objective, earlier.objective if earlier else None):
            self._offers[member] = answer

    def forget(self, member: Member) -> None:
        super().forget(member)
        self._offers.pop(member, None)
        self.bounds.pop(member, None)

    def accept(self, *, at_once: bool) -> Iterator[Answer]:
        if at_once or self.proofs or self.best is None or self.verifier.has_time:
            yield from self._accept_best_offer()
        while self.best and (fault := self._contradicted(self.best.objective)):
            (member, claim), value = (
                fault,
                self._interface.legend.objective_text(self.best.objective),
            )
            fact = f"a checked solution with objective {value}"
            self._discredit(member, f"{claim} is contradicted by {fact}")

    def provers(self) -> list[Member]:
        if self._offers:
            return []
        objective = self._incumbent.objective
        proved = [member for member, proof in self.proofs.items() if proof.best == objective]
        met = [member for member, bound in self.bounds.items() if (bound,) == objective]
        return list(dict.fromkeys(proved + met))

    def news(self) -> News:
        # One short of what is claimed, so that a member ends only on a proof of its own.
        signed, bound = self._interface.signed, self.bound
        return News(self.best, None if bound is None else signed(signed(bound) - 1))

    def _accept_best_offer(self) -> Iterator[Answer]:
        incumbent, offers = self._incumbent, self._offers
        while offers:
            member = min(offers, key=lambda each: incumbent.costs_of(offers[each]))
            answer = offers.pop(member)
            if incumbent.is_improved_by(answer) and self._passes(member, answer):
                incumbent.keep(answer)
                self.finder = member
                yield answer

    def _contradicted(self, objective: tuple[int, ...]) -> tuple[Member, str] | None:
        """A member and its false claim. Bounds come first, as a proof may rest on one."""
        interface = self._interface
        for member, bound in self.bounds.items():
            if interface.is_better(objective[:1], [bound]):
                return member, f"its bound of {interface.legend.objective_text([bound])}"
        for member, proof in self.proofs.items():
            if proof.best is None:
                return member, "its proof of no solution"
            if interface.is_better(objective, proof.best):
                return (
                    member,
                    f"its proof that {interface.legend.objective_text(proof.best)} is optimal",
                )
        return None
