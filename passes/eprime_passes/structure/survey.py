"""What is known of a model's structure so far, which each analysis reads and adds to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of, remove
from eprime_dialects.support.global_arguments import CONSTANT, SCALAR, VECTOR
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.normal_form import collect

Numbers: TypeAlias = "int | tuple[Numbers, ...]"
Argument: TypeAlias = "Value | list[Term] | Numbers"
"""One operand, a list of operands, or constant data."""
Arguments: TypeAlias = Mapping[str, Argument]


@dataclass(eq=False)
class Structure:
    """One `unrolled.structure` op to be."""

    kind: str
    arguments: Arguments
    variables: Sequence[Value]
    """Those that it moves or computes. No other structure may have them."""
    keeps: Sequence[Value]
    """The constraints that hold because of it."""
    reads: Sequence[Term] = ()
    """What its variables are computed from."""


def mark(build: Builder, kind: str, keeps: Sequence[Term] = (), **arguments: Argument) -> None:
    """Add an `unrolled.structure` op. A list is of operands, and an int or tuple is data."""
    operands: list[Term] = []
    layout: list[tuple[str, str, Numbers]] = []
    for name, argument in {**arguments, "keeps": list(keeps)}.items():
        if isinstance(argument, Value):
            layout.append((name, SCALAR, 1))
            operands.append(argument)
        elif isinstance(argument, list):
            layout.append((name, VECTOR, len(argument)))
            operands += argument
        else:
            layout.append((name, CONSTANT, argument))
    fields = unrolled.StructureOp.properties_of((kind, tuple(layout)))
    build.emit_with(unrolled.StructureOp, build.values(operands), fields)


class Survey:
    """The constraints and variables that no structure has claimed yet, and the claims."""

    def __init__(self, module: ModuleOp) -> None:
        self.build = Builder.over(module)
        self.requires: dict[Value, unrolled.RequireOp] = {}
        self.objective: unrolled.ObjectiveOp | None = None
        self.structures: list[Structure] = []
        self.owners: dict[Value, Structure] = {}
        self.definitions: dict[Value, Term] = {}
        """What a variable equals in every solution."""
        self._kept: set[Value] = set()
        for op in ops_of(module):
            if isinstance(op, unrolled.RequireOp):
                self.requires[op.condition] = op
            elif isinstance(op, unrolled.ObjectiveOp):
                self.objective = op
            elif isinstance(op, unrolled.StructureOp):
                self._kept.update(op.named("keeps"))
                earlier = Structure(op.kind.data, {}, op.named("variables"), ())
                self.owners.update(dict.fromkeys(earlier.variables, earlier))

    def constraints(self) -> list[Value]:
        return [each for each in self.requires if each not in self._kept]

    def is_free(self, value: Term) -> bool:
        is_variable = isinstance(value, Value) and type(value.op) is unrolled.VarOp
        return is_variable and value not in self.owners

    def claim(self, structure: Structure) -> None:
        self.structures.append(structure)
        self.owners.update(dict.fromkeys(structure.variables, structure))
        self._kept.update(structure.keeps)

    def set_aside(self, constraints: Iterable[Value]) -> None:
        """Hide constraints from the analyses that follow."""
        self._kept.update(constraints)

    def replace(self, old: Value | None, new: Iterable[Term]) -> None:
        """Post constraints, in place of an old one if there is one."""
        build = self.build
        if old is not None:
            op = self.requires.pop(old)
            build.location = op.location
            remove(op)
        for term in new:
            count = len(build.posted)
            build.require(term)
            for op in _last_requires(build, len(build.posted) - count):
                self.requires[op.condition] = op

    def expand(self, pairs: Iterable[tuple[int, Term]]) -> tuple[dict[Value, int], int]:
        """A sum's coefficients and constant, with the definitions in place of variables."""
        constant = 0
        for _ in range(_MOST_EXPANSIONS):
            terms, coeffs, offset = collect(pairs)
            constant += offset
            if self.definitions.keys().isdisjoint(terms):
                break
            pairs = [(k, self.definitions.get(x, x)) for k, x in zip(coeffs, terms, strict=True)]
        return dict(zip(terms, coeffs, strict=True)), constant

    def costs(self) -> dict[Value, int]:
        """The first level of the objective, expanded, as a sum to minimise."""
        if self.objective is None:
            return {}
        sign = -1 if self.objective.maximise.data else 1
        return self.expand([(sign, self.objective.terms[0])])[0]

    def sort(self) -> None:
        """Put each structure after those that it reads, and give up those that read themselves."""
        ordered: dict[Structure, None] = {}
        done: set[Value | Structure] = set()
        for root in self.structures:
            path: dict[Value | Structure, Iterator[Value | Structure]] = {}
            if root not in done:
                path[root] = self._inputs(root)
            while path:
                last = next(reversed(path))
                step = next((each for each in path[last] if each not in done), None)
                if step is None:
                    done.add(path.popitem()[0])
                    if isinstance(last, Structure) and last.arguments:
                        ordered[last] = None
                elif step not in path:
                    path[step] = self._inputs(step)
                else:
                    while not isinstance(last := path.popitem()[0], Structure):
                        pass
                    done.add(last)
                    self._give_up(last)
        self.structures = list(ordered)

    def _inputs(self, node: Value | Structure) -> Iterator[Value | Structure]:
        if isinstance(node, Structure):
            return (term for term in node.reads if isinstance(term, Value))
        return iter([self.owners[node]] if node in self.owners else node.op.args)

    def _give_up(self, structure: Structure) -> None:
        self._kept.difference_update(structure.keeps)
        for variable in structure.variables:
            del self.owners[variable]
            self.definitions.pop(variable, None)


_MOST_EXPANSIONS = 4
"""Chains of definitions, such as running totals, would otherwise take quadratic time."""


def _last_requires(build: Builder, count: int) -> Iterator[unrolled.RequireOp]:
    """The `require` ops that the builder has just put at the end of its block."""
    op = build.block.last_op
    for _ in range(count):
        assert isinstance(op, unrolled.RequireOp)
        yield op
        op = op.prev_op


def alternatives(constraint: Value) -> Sequence[Value]:
    """The operands of a disjunction, or else the constraint alone."""
    return constraint.op.args if type(constraint.op) is unrolled.OrOp else (constraint,)
