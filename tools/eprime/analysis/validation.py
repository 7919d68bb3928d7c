"""`eprime-opt --validate`: comparing the solutions of an instance before and after each pass."""

from __future__ import annotations

import io
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from random import Random

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime.analysis.solution_set import SolutionSet, UndecidedError
from eprime.answers.text import value_text
from eprime.compile.driver import Driver
from eprime.compile.ir_text import print_ir
from eprime.compile.losses import Risk, losses_of
from eprime_dialects.support.errors import EprimeError
from eprime_solvers.protocol import Answer

_MOST_SAMPLES = 2000
_MAY_DROP = "A pass that may drop solutions says so with KEEPS_SOLUTIONS = False."


class ValidationError(EprimeError):
    """A pass changed what it promised to keep."""

    kind = ""
    """What it did to solutions: gained, lost or changed them."""


class Validator:
    """A callback for the driver. `say` receives a verdict on each pass, or on `only` one."""

    def __init__(
        self, driver: Driver, say: Callable[[str], None] = lambda verdict: None, only: str = ""
    ) -> None:
        self.changes: Counter[str] = Counter()
        """How often each pass that ran changed the IR."""
        self._driver = driver
        self._say = say
        self._only = only
        self._before: SolutionSet | None = None
        self._text = ""

    def __call__(
        self, ran: ModulePass | None, module: ModuleOp, following: ModulePass | None
    ) -> None:
        if self._only and not (ran and ran.name == self._only):
            if not (following and following.name == self._only):
                return
            ran = None
        print_ir(module, text := io.StringIO())
        is_changed, self._text = text.getvalue() != self._text, text.getvalue()
        if ran is not None:
            self.changes[ran.name] += is_changed
            if not is_changed:
                self._say(f"{ran.name} changed nothing, so this instance does not test it")
                return
        after = SolutionSet(self._driver, module)
        if ran is not None and self._before is not None:
            options = self._driver.options
            verdict = _Comparison(ran, self._before, after).run(options.validate_time, options.seed)
            self._say(f"{ran.name} {verdict}")
        self._before = after


class _Comparison:
    def __init__(self, ran: ModulePass, before: SolutionSet, after: SolutionSet) -> None:
        self.name = ran.name
        self.risk = max((loss.risk for loss in losses_of([ran])), default=0)
        self.keeps_all = not self.risk
        self.before, self.after = before, after
        self._shown = before.interface.legend.objective_text
        self.checked: dict[SolutionSet, set[Answer]] = {before: set(), after: set()}
        """The solutions of each side that were looked for on the other."""

    def run(self, seconds: float, seed: int) -> str:
        """The verdict, if the pass is not shown to be wrong."""
        if self.before.interface != self.after.interface:
            raise ValidationError(
                f"The pass {self.name} changed the finds, or the objective's direction"
            )
        old = self.before.listed(time.monotonic() + seconds / 5)
        new = None if old is None else self.after.listed(time.monotonic() + seconds / 2)
        if old is not None and new is not None:
            return f"kept {self._compare_lists(old, new)} (a proof)"
        gains_none = self._refute_difference(self.after, self.before, seconds / 5)
        loses_none = self.keeps_all and self._refute_difference(
            self.before, self.after, seconds / 5
        )
        if gains_none and loses_none:
            return "kept all solutions, which are too many to count (a proof)"
        optimises = self.before.interface.optimises
        left = seconds / 2
        self._compare_samples(Random(seed), time.monotonic() + (left / 3 if optimises else left))
        optima = self._compare_optima(left / 3) if optimises else ""
        counts = [len(found) for found in self.checked.values()]
        if not any(counts):
            return "was not tested: no solution was found in time (raise --validate-time)"
        sides = f"{counts[0]} from before it and {counts[1]}" if self.keeps_all else counts[1]
        return f"passed on a sample of solutions, {sides} from after it{optima} (not a proof)"

    def _compare_lists(self, old: frozenset[Answer], new: frozenset[Answer]) -> str:
        if gained := new - old:
            if any(answer.cells == min(gained).cells for answer in old):
                raise self._failure("changed the objective value of this solution", min(gained))
            raise self._failure(f"gained {_count(len(gained))}, such as", min(gained))
        lost = old - new
        if lost and self.keeps_all:
            raise self._failure(f"lost {_count(len(lost))}, such as", min(lost), _MAY_DROP)
        if lost and self.risk >= (Risk.OPTIMUM if new else Risk.SATISFIABILITY):
            return f"{len(new)} of {_count(len(old))}"
        if lost and not new:
            raise self._failure("lost every solution, such as", min(lost))
        if not new:
            return "the instance unsatisfiable"
        best = min(old, key=self._rank)
        if min(new, key=self._rank).objective != best.objective:
            raise self._failure("lost every optimal solution, such as", best)
        optimum = f" and the optimum {self._shown(best.objective)}" if best.objective else ""
        return f"{f'{len(new)} of' if lost else 'all'} {_count(len(old))}{optimum}"

    def _refute_difference(self, side: SolutionSet, other: SolutionSet, seconds: float) -> bool:
        """Ask a solver for a solution that only one side has. True if there is provably none."""
        if (found := side.without(other)) is None:
            return False
        difference, is_whole = found
        with suppress(UndecidedError):
            if (answer := difference.first(time.monotonic() + seconds)) is None:
                return is_whole
            self._look_on_other_side(side, answer)
        return False

    def _compare_samples(self, random: Random, deadline: float) -> None:
        must_keep_one = 0 < self.risk < Risk.SATISFIABILITY
        if must_keep_one and self.after.listed(time.monotonic() + 1) == frozenset():
            for lost in self.before.improving(deadline):
                raise self._failure("lost every solution, such as", lost)
        for _ in range(_MOST_SAMPLES):
            for side in (self.after, self.before) if self.keeps_all else (self.after,):
                if answer := side.sample(random):
                    self._look_on_other_side(side, answer)
            if time.monotonic() > deadline:
                break

    def _compare_optima(self, seconds: float) -> str:
        best: dict[SolutionSet, Answer] = {}
        for side in (self.after, self.before):
            with closing(side.improving(time.monotonic() + seconds)) as answers:
                for cells, objective in answers:
                    best[side] = Answer(tuple(cells), objective)
                    if side is self.after or self.keeps_all:
                        self._look_on_other_side(side, best[side])
        old, new = best.get(self.before), best.get(self.after)
        if old is None:
            return ""
        is_worse = new is None or self._rank(new)[0] > self._rank(old)[0]
        if is_worse and self.after.is_optimum_proved and self.risk < Risk.OPTIMUM:
            raise self._failure("lost every solution that is as good as this one", old)
        if is_worse:
            return f", but the objective {self._shown(old.objective)} was not reached again"
        kind = "optimum" if self.before.is_optimum_proved else "best objective found,"
        return f", and kept the {kind} {self._shown(old.objective)}"

    def _look_on_other_side(self, side: SolutionSet, answer: Answer) -> None:
        if answer in self.checked[side]:
            return
        with suppress(UndecidedError):
            match = (self.after if side is self.before else self.before).with_cells(answer.cells)
            if match is None and side is self.before:
                raise self._failure("lost this solution", answer, _MAY_DROP)
            if match is None:
                raise self._failure("gained this solution", answer)
            if match.objective != answer.objective:
                raise self._failure("changed the objective value of this solution", answer)
            self.checked[side].add(answer)

    def _rank(self, answer: Answer) -> tuple[list[int], Answer]:
        """The best solution comes first."""
        sign = -1 if self.before.interface.maximises else 1
        return [sign * level for level in answer.objective], answer

    def _failure(self, what: str, answer: Answer, hint: str | None = None) -> ValidationError:
        found = self.before.interface.read(answer)
        lines = [f"letting {key} be {value_text(value)}" for key, value in found.assignment.items()]
        if found.objective:
            lines.append(f"$ objective {self._shown(found.objective)}")
        error = ValidationError("\n".join([f"The pass {self.name} {what}:", *lines]), hint=hint)
        error.kind = what.partition(" ")[0]
        return error


def _count(solutions: int) -> str:
    return "1 solution" if solutions == 1 else f"{solutions} solutions"
