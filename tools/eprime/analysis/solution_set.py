"""The solutions of a module in any dialect: listing them, sampling them, and testing one."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from functools import cached_property
from itertools import chain
from math import prod
from random import Random

from pysat.solvers import Solver
from xdsl.dialects.builtin import ModuleOp

from eprime.analysis.difference import difference
from eprime.analysis.plain_sat import incremental_solver, lower_plainly
from eprime.compile.driver import Driver
from eprime.compile.pipeline import level_of
from eprime.reference import Evaluator
from eprime.solving.interface import Interface
from eprime_backends.sat.problem import Problem, padded
from eprime_dialects import flat, sat, unrolled
from eprime_dialects.cnf.clauses import Cnf, each_clause
from eprime_dialects.semantics.domain import INTEGERS, Domain
from eprime_dialects.semantics.matrix import Matrix, Shape
from eprime_dialects.support.blocks import Inserter, ops_of, remove
from eprime_passes.sat.joining import post_value
from eprime_passes.sat.prepare.naming import name_sum
from eprime_solvers.protocol import Answer, Backend, Outcome, Request

MOST_SOLUTIONS = 20_000
_MOST_ASSIGNMENTS = 100_000
"""A model with no more is solved by the reference evaluator, and so by none of the passes."""
_LEVEL = Shape((), INTEGERS)
_CONFLICTS_PER_SAMPLE = 200
_CONFLICTS_PER_TEST = 5000


class UndecidedError(Exception):
    """The solver could not tell within its budget."""


class SolutionSet:
    """It keeps a copy of the module, and encodes that when it is first asked a question."""

    def __init__(self, driver: Driver, module: ModuleOp) -> None:
        self._driver = driver
        self._module = module.clone()
        self._listed: frozenset[Answer] | None = None
        self._was_listed = False
        self._fixed_cells = 0
        """How many cells the next sample takes at random. It follows what can be completed."""
        self._selectors: dict[tuple[int, int], int] = {}
        self.is_optimum_proved = False

    @cached_property
    def interface(self) -> Interface:
        return Interface.of(self._instance)

    def listed(self, deadline: float) -> frozenset[Answer] | None:
        """Every solution, or None if there are too many or time runs out."""
        if not self._was_listed:
            self._was_listed = True
            self._listed = self._list(deadline)
        return self._listed

    def first(self, deadline: float) -> Answer | None:
        """Any solution, or None if there is none. May be undecided."""
        module, backend = self._encoded
        outcome = Outcome()
        request = Request(deadline=deadline)
        found = [self._answer(answer.cells) for answer in backend.solve(module, request, outcome)]
        if not found and not outcome.complete:
            raise UndecidedError
        return found[0] if found else None

    def without(self, other: SolutionSet) -> tuple[SolutionSet, bool] | None:
        """Some solutions that the other set lacks, and whether these are all.

        None where the two cannot be put in one instance.
        """
        level = level_of(self._module)
        if level != level_of(other._module) or level not in ("eprime", "unrolled"):
            return None
        module, is_whole = difference(self._instance, other._instance)
        return SolutionSet(self._driver, module), is_whole

    def improving(self, deadline: float) -> Generator[Answer, None, None]:
        """Better and better solutions."""
        module, outcome = self._instance.clone(), Outcome()
        backend = lower_plainly(self._driver, module)
        yield from backend.solve(module, Request(deadline=deadline), outcome)
        self.is_optimum_proved = outcome.complete

    def sample(self, random: Random) -> Answer | None:
        """A solution that completes a few random values, if one is found quickly."""
        cells = self._problem.cells[: self._cell_count]
        domains = [shape.base for shape in self.interface.finds.values() for _ in range(shape.size)]
        chosen = random.sample(range(len(cells)), random.randint(0, self._fixed_cells))
        assumed = [self._selector(at, _random_value(domains[at], random)) for at in chosen]
        literals = [literal for cell in cells for literal in cell.literals]
        self._solver.set_phases([random.choice((literal, -literal)) for literal in literals])
        try:
            found = self._solve(assumed, _CONFLICTS_PER_SAMPLE)
        except UndecidedError:
            found = None
        self._fixed_cells = max(0, min(self._fixed_cells + (1 if found else -1), len(cells)))
        return found

    def with_cells(self, cells: Sequence[int]) -> Answer | None:
        """The solution with these cells, or None if they are not one. May be undecided."""
        if self._evaluator is None:
            selectors = [self._selector(at, value) for at, value in enumerate(cells)]
            return self._solve(selectors, _CONFLICTS_PER_TEST)
        assignment = self.interface.read(Answer(cells)).assignment
        if not self._evaluator.satisfies(assignment):
            return None
        return Answer(tuple(cells), self._evaluator.objective(assignment) or ())

    @cached_property
    def _evaluator(self) -> Evaluator | None:
        return Evaluator(self._module) if level_of(self._module) == "eprime" else None

    @cached_property
    def _instance(self) -> ModuleOp:
        if level_of(self._module) != "eprime":
            return self._module
        instance = self._module.clone()
        self._driver.registry.pass_class("eprime-unroll")().apply(self._driver.context, instance)
        return instance

    @cached_property
    def _cell_count(self) -> int:
        return sum(shape.size for shape in self.interface.finds.values())

    @cached_property
    def _encoded(self) -> tuple[ModuleOp, Backend]:
        module = self._instance.clone()
        _objective_to_finds(module)
        return module, lower_plainly(self._driver, module)

    @cached_property
    def _problem(self) -> Problem:
        return Problem(self._encoded[0])

    @cached_property
    def _solver(self) -> Solver:
        return incremental_solver(self._problem)

    def _answer(self, row: Sequence[int]) -> Answer:
        return Answer(tuple(row[: self._cell_count]), tuple(row[self._cell_count :]))

    def _list(self, deadline: float) -> frozenset[Answer] | None:
        spaces = [shape.base.size ** min(shape.size, 64) for shape in self.interface.finds.values()]
        if self._evaluator is not None and prod(spaces) <= _MOST_ASSIGNMENTS:
            return frozenset(_by_evaluation(self._evaluator))
        module, backend = self._encoded
        outcome = Outcome()
        request = Request(MOST_SOLUTIONS + 1, deadline=deadline)
        with closing(backend.solve(module, request, outcome)) as answers:
            found = frozenset(self._answer(answer.cells) for answer in answers)
        return found if outcome.complete else None

    def _solve(self, assumptions: list[int], conflicts: int) -> Answer | None:
        self._solver.conf_budget(conflicts)
        verdict = self._solver.solve_limited(assumptions, expect_interrupt=True)
        if verdict is None:
            raise UndecidedError
        if not verdict:
            return None
        model = padded(self._solver.get_model(), self._problem.variables)
        return self._answer(self._problem.answer(model).cells)

    def _selector(self, at: int, value: int) -> int:
        """A literal that gives a cell this value."""
        if (at, value) not in self._selectors:
            cnf = Cnf(max(self._solver.nof_vars(), self._problem.variables))
            selector = cnf.fresh()
            cnf.add(selector, -selector)  # so that the solver counts it, whatever else it is in
            post_value(cnf, self._problem.cells[at], value, selector)
            self._solver.append_formula(list(each_clause(cnf.take())))
            self._selectors[at, value] = selector
        return self._selectors[at, value]


def _random_value(domain: Domain, random: Random) -> int:
    low, high = random.choice(domain)
    return random.choice((low, high, *(random.randint(low, high) for _ in range(6))))


def _by_evaluation(evaluator: Evaluator) -> Iterator[Answer]:
    for solution in evaluator.solutions():
        values = [solution[name] for name in evaluator.finds]
        cells = chain.from_iterable(v.cells() if isinstance(v, Matrix) else [v] for v in values)
        yield Answer(tuple(map(int, cells)), evaluator.objective(solution) or ())


def _objective_to_finds(module: ModuleOp) -> None:
    """Report each level of the objective after the finds, and optimise or project on nothing."""
    out = Inserter(module.body.block)
    for op in ops_of(module):
        if isinstance(op, unrolled.ObjectiveOp):
            for at, level in enumerate(op.args):
                out.emit(unrolled.FindOp, (level,), (f"level {at}", _LEVEL))
        elif isinstance(op, flat.ObjectiveOp):
            coeffs, offset, _ = op.data
            out.emit(flat.FindOp, (name_sum(out, op.args, coeffs, offset),), ("level", _LEVEL))
        elif isinstance(op, sat.ObjectiveOp):
            out.emit(sat.FindOp, (), ("level", _LEVEL, op.numbers.data[:1]))
        elif not op.name.endswith((".search", ".goal", ".distinct")):
            continue
        remove(op)
