"""A module of the `sat` dialect as solvers see it, and the way from a model back to an answer."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from itertools import accumulate
from operator import add, eq, mul, or_, sub
from typing import Any, NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.emitter import Answer
from eprime_dialects import sat
from eprime_dialects.sat import TRUE, IntArray, Number
from eprime_dialects.semantics.matrix import Shape
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.bulk import is_worth_numpy
from eprime_dialects.support.errors import ModelError

Model = list[int]
"""Entry k is variable k + 1 if that is true, and its negation otherwise."""

_CHUNK = 1 << 16


def padded(model: Model, variables: int) -> Model:
    """Solvers stop at the last variable that is in a clause. The others are free, so false."""
    model += range(-len(model) - 1, -variables - 1, -1)
    return model


def count_clauses(block: IntArray) -> int:
    """`block.count(0)` in half the time: the bytes of each literal are or-ed in bulk."""
    data, size = block.tobytes(), block.itemsize
    merged = reduce(or_, [int.from_bytes(data[at::size]) for at in range(size)])
    return merged.to_bytes(len(block)).count(0)


class Numbers:
    """Reads many numbers from a model at once, with no Python loop over their literals."""

    def __init__(self, numbers: Sequence[Number]) -> None:
        self.literals = [literal for number in numbers for literal in number.literals]
        self.ends = list(accumulate((len(number.literals) for number in numbers), initial=0))
        self._offsets = [number.offset for number in numbers]
        self._weights = [weight for number in numbers for weight in number.weights]
        self._places = [abs(literal) - 1 for literal in self.literals]

    def assigned(self, model: Model) -> tuple[int, ...]:
        """The variable of each literal, with the sign that it has in the model."""
        return tuple(map(model.__getitem__, self._places))

    def read(self, model: Model) -> list[int]:
        truths = map(eq, map(model.__getitem__, self._places), self.literals)
        running = list(accumulate(map(mul, self._weights, truths), initial=0))
        marks = list(map(running.__getitem__, self.ends))
        return list(map(add, self._offsets, map(sub, marks[1:], marks)))


class Objective(NamedTuple):
    maximise: bool
    encoding: str
    value: Number
    cost: Number


class Reading:
    """What is read from a model: the cells of the finds, and the levels of the objective."""

    def __init__(
        self,
        variables: int,
        cells: Sequence[Number],
        objectives: Sequence[Objective],
        distinct: Sequence[Number] | None,
    ) -> None:
        self.variables = variables
        self.cells = cells
        self.objectives = objectives
        self.distinct = distinct

    @cached_property
    def key(self) -> Numbers:
        """The numbers that tell one result from another."""
        if self.objectives:
            return self._values
        return self._cells if self.distinct is None else Numbers(self.distinct)

    def answer(self, model: Model) -> Answer:
        return Answer(self._cells.read(model), tuple(self._values.read(model)))

    def costs(self, model: Model) -> list[int]:
        """The levels of the objective, signed so that a lower list is a better solution."""
        levels = zip(self.objectives, self._values.read(model), strict=True)
        return [-value if objective.maximise else value for objective, value in levels]

    def to_json(self) -> dict[str, object]:
        def plain(number: Number) -> list[object]:
            return [number.offset, list(number.weights), list(number.literals)]

        return {
            "variables": self.variables,
            "cells": list(map(plain, self.cells)),
            "objectives": [[*each[:2], *map(plain, each[2:])] for each in self.objectives],
            "distinct": None if self.distinct is None else list(map(plain, self.distinct)),
        }

    @staticmethod
    def from_json(data: dict[str, Any]) -> Reading:
        """Raises `KeyError`, `TypeError` or `ValueError` if the data is damaged."""
        variables, distinct = int(data["variables"]), data["distinct"]

        def number(fields: tuple[int, list[int], list[int]]) -> Number:
            offset, weights, literals = fields
            made = Number(int(offset), tuple(map(int, weights)), tuple(map(int, literals)))
            if len(weights) != len(literals) or not all(0 < abs(x) <= variables for x in made[2]):
                raise ValueError("a number has a literal that does not exist")
            return made

        objectives = [
            Objective(bool(maximise), str(encoding), number(value), number(cost))
            for maximise, encoding, value, cost in data["objectives"]
        ]
        key = None if distinct is None else list(map(number, distinct))
        return Reading(variables, list(map(number, data["cells"])), objectives, key)

    @cached_property
    def _cells(self) -> Numbers:
        return Numbers(self.cells)

    @cached_property
    def _values(self) -> Numbers:
        return Numbers([objective.value for objective in self.objectives])


class Problem(Reading):
    """A fully encoded module."""

    def __init__(self, module: ModuleOp) -> None:
        ops = ops_of(module)
        if not ops or type(ops[0]) is not sat.ProblemOp:
            raise ModelError("expected the sat dialect", hint="run flat-to-sat and sat-encode")
        self._blocks: list[IntArray] = [array("i", (TRUE, 0))]
        cells: list[Number] = []
        objectives = []
        distinct: list[Number] | None = None
        self.shapes: list[Shape] = []
        """Of the finds, in their order."""
        self.terms: dict[int, sat.TermsOp] = {}
        """By level of the objective."""
        self.outline: sat.OutlineOp | None = None
        for op in ops[1:]:
            if type(op) is sat.ClausesOp:
                self._blocks.append(op.literals.data)
            elif type(op) is sat.FindOp:
                cells += op.cells.data
                self.shapes.append(op.shape.data)
            elif type(op) is sat.ObjectiveOp:
                objectives.append(Objective(op.maximise.data, op.encoding.data, *op.numbers.data))
            elif type(op) is sat.DistinctOp:
                distinct = [*(distinct or ()), *op.numbers.data]
            elif type(op) is sat.TermsOp:
                self.terms[len(objectives) - 1] = op
            elif type(op) is sat.OutlineOp:
                self.outline = op
            else:
                raise ModelError(f"{op.name} is not a clause", op.location, "run sat-encode first")
        super().__init__(ops[0].variables.data, cells, objectives, distinct)

    @cached_property
    def clauses(self) -> int:
        if not is_worth_numpy(self.length):
            return sum(map(count_clauses, self.chunks()))
        import numpy as np

        filled = sum(np.count_nonzero(np.frombuffer(each, np.intc)) for each in self.chunks())
        return self.length - int(filled)

    @property
    def length(self) -> int:
        """The number of literals in all clauses, with the zeros that end them."""
        return sum(map(len, self._blocks))

    def sizes(self) -> dict[str, int]:
        return {"SATVars": self.variables, "SATClauses": self.clauses}

    def chunks(self) -> Iterator[IntArray]:
        """All the clauses, each ended by 0, in pieces of moderate size."""
        gathered = array("i")
        for block in self._blocks:
            start = 0
            while len(block) - start > _CHUNK:
                end = block.index(0, start + _CHUNK) + 1
                yield gathered + block[start:end]
                gathered, start = array("i"), end
            gathered += block[start:] if start else block
            if len(gathered) > _CHUNK:
                yield gathered
                gathered = array("i")
        if gathered:
            yield gathered
