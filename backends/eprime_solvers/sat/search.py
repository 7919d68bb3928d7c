"""Enumeration and optimisation, over any solver that takes more clauses between calls."""

from __future__ import annotations

import marshal
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from eprime_backends.emitter import GaveUp
from eprime_backends.sat.problem import Model, Numbers, Objective, Problem, Reading
from eprime_dialects.cnf.adders import post_at_most
from eprime_dialects.cnf.clauses import Cnf, each_clause
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.support.errors import ModelError
from eprime_solvers.common.optimise import Bounded, Level, optimise
from eprime_solvers.protocol import Answer, Outcome, Request


class Solver(ABC):
    """A SAT solver that holds a problem's clauses."""

    variables: int

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    @abstractmethod
    def add(self, clause: Sequence[int]) -> None: ...

    @abstractmethod
    def solve(self, assumptions: Sequence[int] = ()) -> Model | None:
        """A model in which the assumptions are true, or None. May raise `GaveUp`."""

    @abstractmethod
    def close(self) -> None: ...


def search(
    solver: Solver, problem: Problem, strategy: str, request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    """The answers that the request asks for."""
    if problem.objectives:
        yield from optimise(Costs(solver, problem, problem.objectives), strategy, request, outcome)
        return
    try:
        models = _distinct(problem, _each_model(solver, problem.key))
        for count, model in enumerate(models, 1):
            yield problem.answer(model)
            if count == request.solutions:
                return
        outcome.complete = True
    except GaveUp:
        outcome.timed_out = True


def results(reading: Reading, models: Iterable[Model]) -> Iterator[Answer]:
    """The distinct solutions among the models; under an objective, each improvement."""
    best = None
    for model in _distinct(reading, models):
        costs = reading.costs(model)
        if not costs or best is None or costs < best:
            best = costs
            yield reading.answer(model)


def _distinct(reading: Reading, models: Iterable[Model]) -> Iterator[Model]:
    seen = set()
    for model in models:
        key = marshal.dumps(reading.key.read(model), 2)  # smaller than a tuple, and canonical
        if key not in seen:
            seen.add(key)
            yield model


def _each_model(solver: Solver, key: Numbers) -> Iterator[Model]:
    """Models that differ on the literals of the key.

    A blocking clause has one literal per number, however many the number has itself: each of its
    assignments that turns up is named, once, by a variable that it implies.
    """
    spans = [slice(start, end) for start, end in pairwise(key.ends) if start < end]
    differs: dict[tuple[int, ...], int] = {}
    while (model := solver.solve()) is not None:
        yield model
        if not spans:
            return
        clause = []
        for part in map(key.assigned(model).__getitem__, spans):
            literal = differs.get(part)
            if literal is None:
                literal = differs[part] = -part[0] if len(part) == 1 else -solver.fresh()
                if len(part) > 1:
                    solver.add([-literal, *[-each for each in part]])
            clause.append(literal)
        solver.add(clause)


class Costs(Bounded):
    """Bounds on costs that are in the order encoding or in binary."""

    def __init__(self, solver: Solver, reading: Reading, objectives: Sequence[Objective]) -> None:
        if any(objective.encoding == "soft" for objective in objectives):
            raise ModelError("a soft objective needs a MaxSAT solver", hint="use -maxsat")
        self._solver = solver
        self._reading = reading
        self._costs = [objective.cost for objective in objectives]
        self._ladders = [
            list(accumulate(cost.weights, initial=cost.offset)) if encoding == "order" else None
            for _, encoding, _, cost in objectives
        ]
        self.levels = [
            Level(maximise, cost.offset, cost.offset + sum(cost.weights))
            for maximise, _, _, cost in objectives
        ]

    def solve_within(self, level: int, cost: int) -> Answer | None:
        within = self._at_most(level, cost)
        model = self._solver.solve([] if within == TRUE else [within])
        if model is None:
            self._solver.add([-within])
            return None
        return self._reading.answer(model)

    def restrict(self, level: int, cost: int) -> None:
        self._solver.add([self._at_most(level, cost)])

    def cost_after(self, level: int, cost: int) -> int:
        ladder = self._ladders[level]
        return ladder[bisect_right(ladder, cost)] if ladder and cost < ladder[-1] else cost + 1

    def _at_most(self, level: int, cost: int) -> int:
        """A literal that implies the bound."""
        offset, weights, literals, _ = self._costs[level]
        ladder = self._ladders[level]
        if cost < offset:
            return FALSE
        if cost >= offset + sum(weights):
            return TRUE
        if ladder:
            return -literals[bisect_right(ladder, cost) - 1]
        within = self._solver.fresh()
        post_at_most(cnf := Cnf(), literals, cost - offset, within)
        for clause in each_clause(cnf.take()):
            self._solver.add(clause)
        return within
