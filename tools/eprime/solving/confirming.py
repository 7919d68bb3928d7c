"""`--confirm`: putting each proof to other solvers, on the model as it was written."""

from __future__ import annotations

import math
import time
from collections.abc import Generator, Hashable
from contextlib import closing
from dataclasses import replace
from importlib.util import find_spec

from eprime.compile.driver import Driver
from eprime.compile.losses import Risk
from eprime.compile.runtime import TimeLimitError
from eprime.solving.checking import Checker
from eprime.solving.portfolio.portfolio import prepare_portfolio
from eprime.solving.restriction import Restriction
from eprime.solving.solver import Solver, finder_of
from eprime_dialects.support.errors import EprimeError
from eprime_solvers import BACKENDS
from eprime_solvers.protocol import Answer, News, Outcome, Request

_OTHER_CNF = "-maxsat -sat-amo-commander -sat-pb-gmto -sat-sum-gmto -sat-table-mdd"
"""The last resort: another SAT solver, on other encodings."""
_SAME_SOLVER = {"maxsat": "sat", "or-tools": "cp-sat"}
_AT_ONCE = 2
"""No one solver is good at every proof, so two race for it."""
_NO_TIME = "time ran out first"
_Verdict = bool | str
"""Whether a proof stands, or why that is not known."""


class _Findings:
    """The solutions so far, as far as they bear on a claim that there are no others."""

    def __init__(self, solver: Solver, checker: Checker, optimises: bool) -> None:
        self.optimises = optimises
        self.best: Answer | None = None
        self.listed: set[Hashable] = set()
        self._interface, self._checker = solver.interface, checker

    def add(self, answer: Answer) -> bool:
        """Whether it is better than all before it, or else new."""
        if self.optimises:
            known = self.best.objective if self.best else None
            if is_better := self._interface.is_better(answer.objective, known):
                self.best = answer
            return is_better
        count = len(self.listed)
        key = self._checker.branching_values(self._interface, answer)
        self.listed.add(tuple(answer.cells) if key is None else key)
        return len(self.listed) > count


class Confirming:
    """A solver whose proofs others check. One that refutes a proof takes over."""

    def __init__(self, driver: Driver, first: Solver, checker: Checker) -> None:
        self.name, self.interface = first.name, first.interface
        self.takes_hint, self.checks_solutions = first.takes_hint, first.checks_solutions
        self.doubt: str | None = None
        """Why some proof is not confirmed."""
        self._confirmers: list[str] = []
        self._driver, self._solver, self._checker = driver, first, checker

    @property
    def confirmed_by(self) -> str | None:
        """None unless there were proofs, and each is confirmed."""
        return None if self.doubt else ", ".join(dict.fromkeys(self._confirmers)) or None

    def solve(
        self, request: Request, outcome: Outcome, restriction: Restriction | None = None
    ) -> Generator[Answer, None, None]:
        answers = self._solver.solve(request, outcome, restriction)
        return self.follow(answers, request, outcome, restriction)

    def follow(
        self,
        answers: Generator[Answer, None, None],
        request: Request,
        outcome: Outcome,
        restriction: Restriction | None = None,
    ) -> Generator[Answer, None, None]:
        """Pass the answers on, and then any that refute the proof with which they end."""
        optimises = self.interface.optimises and not (restriction and restriction.equal_to)
        findings = _Findings(self._solver, self._checker, optimises)
        with closing(answers):
            for answer in answers:
                findings.add(answer)
                yield answer
        if findings.best and self.interface.meets(findings.best.objective, outcome.bound):
            outcome.complete = True
        if findings.listed and self._may_list_fewer():
            return
        request = replace(request, stop=self._driver.stop, hint=None, on_bound=lambda bound: None)
        provers: list[str] = []
        while outcome.complete and (optimises or len(findings.listed) != request.solutions):
            provers.append(self._prover(outcome))
            verdict: _Verdict = "no other solver is left to ask"
            rivals = _rivals(provers)
            while rivals and isinstance(verdict, str) and verdict != _NO_TIME:
                pair, rivals = rivals[:_AT_ONCE], rivals[_AT_ONCE:]
                verdict = yield from self._challenge(pair, findings, request, outcome, restriction)
            if isinstance(verdict, str):
                self.doubt = verdict
            if verdict is not False:
                return

    def _prover(self, outcome: Outcome) -> str:
        return str(outcome.statistics.get("PortfolioWinner") or self._solver.name)

    def _may_list_fewer(self) -> bool:
        options = self._driver.options
        return bool(self._driver.losses or options.drops_unused or options.breaks_symmetry)

    def _challenge(
        self,
        rivals: list[str],
        findings: _Findings,
        request: Request,
        outcome: Outcome,
        restriction: Restriction | None,
    ) -> Generator[Answer, None, _Verdict]:
        """Yield what refutes the proof in the outcome, which then becomes that of the rivals."""
        own, prover, stands = Outcome(), self._prover(outcome), True
        try:
            second = self._second_solver(rivals)
            start = News(findings.best)
            with closing(
                second.solve(replace(request, news=lambda: start), own, restriction)
            ) as run:
                for answer in filter(findings.add, run):
                    if stands:
                        stands, self._solver = False, second
                        self._blame(prover, finder_of(second, own), findings, outcome)
                    outcome.statistics["FoundBy"] = finder_of(second, own)
                    yield answer
                    if not findings.optimises and len(findings.listed) == request.solutions:
                        return False
        except EprimeError as error:
            reason = _NO_TIME if isinstance(error, TimeLimitError) else error.diagnostic.message
            return reason if stands else False
        winner = str(own.statistics.get("PortfolioWinner", second.name))
        if not stands:
            outcome.complete, outcome.timed_out = own.complete, own.timed_out
            outcome.bound, outcome.statistics["PortfolioWinner"] = own.bound, winner
        elif own.complete:
            self._confirmers.append(winner.split()[0])
        else:
            return _NO_TIME if _is_late(request) else "the other solvers gave up"
        return stands

    def _second_solver(self, rivals: list[str]) -> Solver:
        driver = self._driver
        assert driver.model is not None
        plain = driver.plain("-O0 -S0 --check all", solving=True)
        plain.options.portfolio_configs = rivals
        plain.options.threads = driver.options.threads
        plain.options.optimal_set = driver.options.optimal_set
        with plain.until_stopped():
            return prepare_portfolio(plain, driver.model.clone())

    def _blame(self, prover: str, finder: str, findings: _Findings, outcome: Outcome) -> None:
        outcome.complete, outcome.bound = False, None
        outcome.statistics.pop("PortfolioWinner", None)
        if any(loss.risk > Risk.SOLUTIONS for loss in self._driver.losses):
            return  # It was known not to be a proof.
        outcome.statistics["Refuted"] = prover
        found = "a solution that it missed"
        if findings.best:
            found += (
                f", with objective {self.interface.legend.objective_text(findings.best.objective)}"
            )
        message = f"The proof by {prover} was wrong: {finder.split()[0]} found {found}."
        self._driver.reporter.warn(message, hint=self._checker.blame())


def _is_late(request: Request) -> bool:
    """A portfolio ends a little before the deadline, to leave time for its last check."""
    return request.expired() or (request.deadline or math.inf) < time.monotonic() + 1


def _rivals(provers: list[str]) -> list[str]:
    """The flags of the solvers that share least with those that have had their say."""
    names = {word.lstrip("-") for flags in provers for word in flags.split()} & {*BACKENDS}
    used = {_SAME_SOLVER.get(name, name) for name in names}
    usable = {"sat", "mip", *(["cp-sat"] if find_spec("ortools") else [])}
    rivals = [BACKENDS[name][0] for name in ("sat", "cp-sat", "mip") if name in usable - used]
    if "sat" in used and not names >= {"sat", "maxsat"}:
        rivals.append("-sat" if "maxsat" in names else _OTHER_CNF)
    return rivals
