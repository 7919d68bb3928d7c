"""The variables and constraints of a `CpModelProto` in text form.

A variable is its position. A literal is the position of a Boolean, or `~position` for its
negation, which is just how CP-SAT numbers them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from eprime_backends.common.flat_model import label_of
from eprime_backends.common.names import Namer
from eprime_dialects import flat
from eprime_dialects.semantics.domain import BOOL, Domain, classify
from eprime_dialects.semantics.relations import Subset
from eprime_dialects.support.base import Value

_LARGEST_SUM = 2**30
Terms = Iterable[tuple[int, Value]]


class Writer:
    def __init__(self) -> None:
        self.variables: list[str] = []
        self.constraints: list[str] = []
        self._namer = Namer()
        self._references: dict[Value, int] = {}
        self._constants: dict[int, int] = {}
        self._tests: dict[tuple[Value, Domain], int] = {}
        self._undefined: dict[Value, list[tuple[int, Domain, Domain]]] = {}
        """For each variable, the literals that test it, with the values for true and for false."""
        self._used: set[Value] = set()
        """The integer variables that some constraint takes as numbers."""
        self._expressions: dict[Value, str] = {}

    def declare(self, variable: Value) -> None:
        label = label_of(variable)
        name = f'name:"{self._namer.of_label(label)}" ' if label else ""
        self._references[variable] = self.fresh(variable.domain, name)

    def fresh(self, domain: Domain = BOOL, name: str = "") -> int:
        self.variables.append(f"variables{{{name}domain:{ranges(domain)}}}")
        return len(self.variables) - 1

    def constant(self, number: int) -> int:
        position = self._constants.get(number)
        if position is None:
            position = self._constants[number] = self.fresh(Domain.single(number))
        return position

    def post(self, body: str, condition: Sequence[int] = ()) -> None:
        """Add a constraint that must hold when all the literals of `condition` do."""
        enforcement = f"enforcement_literal:{numbers(condition)} " if condition else ""
        self.constraints.append(f"constraints{{{enforcement}{body}}}")

    def clause(self, literals: Iterable[int], condition: Sequence[int] = ()) -> None:
        self.post(f"bool_or{{literals:{numbers(literals)}}}", condition)

    def reference(self, value: Value) -> int:
        """The variable for an integer, or the literal for a Boolean."""
        self._used.add(value)
        found = self._references.get(value)
        if found is None:
            op = value.op
            if type(op) is flat.InOp:
                found = self.member(op.operand, op.values.data)
            elif type(op) is flat.NotOp:
                found = ~self.reference(op.operand)
            else:
                found = self.constant(value.lo)
            self._references[value] = found
        return found

    def variable(self, value: Value, shift: int = 0) -> int:
        """A variable, and not a negated one, that equals the value plus `shift`."""
        reference = self.reference(value)
        if reference >= 0 and not shift:
            return reference
        copy = self.fresh(value.domain.shift(shift))
        weights, constant = self.weights([(-1, value)])
        self.linear({**weights, copy: 1}, Domain.single(shift - constant))
        return copy

    def member(self, value: Value, values: Domain) -> int:
        """The literal that a value is one of `values`."""
        kind, number = classify(values, value.domain)
        if kind == Subset.CONST:
            return self.constant(number)
        if value.is_bool:
            return self.reference(value) if number else ~self.reference(value)
        inside, outside = value.domain.intersect(values), value.domain.minus(values)
        literal = self._tests.get((value, inside))
        if literal is None:
            literal = self._tests[value, inside] = self.fresh()
            self._tests[value, outside] = ~literal
            self._undefined.setdefault(value, []).append((literal, inside, outside))
        return literal

    def define_tests(self) -> None:
        """Tie each literal that `member` has made to its variable."""
        for value, tests in list(self._undefined.items()):
            variable, size = self._references[value], value.domain.size
            singles = sum(min(inside.size, outside.size) == 1 for _, inside, outside in tests)
            if 2 < size <= 2 * singles:
                literals = {n: self.member(value, Domain.single(n)) for n in value.domain.values()}
                self.post(f"exactly_one{{literals:{numbers(literals.values())}}}")
                if value not in self._used and size * (value.hi - value.lo) < _LARGEST_SUM:
                    self._define_by_literals(value, literals)
                    continue
            for literal, inside, outside in tests:
                self.linear({variable: 1}, inside, [literal])
                self.linear({variable: 1}, outside, [~literal])
        self._undefined.clear()

    def _define_by_literals(self, value: Value, literals: dict[int, int]) -> None:
        """The variable is only ever tested, so the solver may work on its literals alone."""
        weights, constant = {self._references[value]: -1}, value.lo
        for number, literal in literals.items():
            step = number - value.lo
            weights[max(literal, ~literal)] = step if literal >= 0 else -step
            constant += step * (literal < 0)
        self.linear(weights, Domain.single(-constant))
        for literal, inside, outside in self._undefined[value]:
            if min(inside.size, outside.size) > 1:
                side, other = (
                    (inside, ~literal) if inside.size < outside.size else (outside, literal)
                )
                either = [other, *[literals[number] for number in side.values()]]
                self.post(f"exactly_one{{literals:{numbers(either)}}}")

    def restrict(self, value: Value, values: Domain) -> None:
        weights, constant = self.weights([(1, value)])
        self.linear(weights, values.shift(-constant))

    def weights(self, terms: Terms) -> tuple[dict[int, int], int]:
        """The coefficient of each variable of a sum, and its constant."""
        weights: dict[int, int] = {}
        constant = 0
        for coeff, value in terms:
            if value.lo == value.hi:
                constant += coeff * value.lo
                continue
            reference = self.reference(value)
            if reference < 0:
                constant, coeff, reference = constant + coeff, -coeff, ~reference
            weights[reference] = weights.get(reference, 0) + coeff
        return weights, constant

    def linear(
        self, weights: dict[int, int], values: Domain, condition: Sequence[int] = ()
    ) -> None:
        if values:
            terms = f"vars:{numbers(weights)} coeffs:{numbers(weights.values())}"
            self.post(f"linear{{{terms} domain:{ranges(values)}}}", condition)
        else:
            self.clause((), condition)

    def expression(self, value: Value) -> str:
        text = self._expressions.get(value)
        if text is None:
            text = self._expressions[value] = self.affine(1, value, 0)
        return text

    def affine(self, coeff: int, value: Value, offset: int) -> str:
        weights, constant = self.weights([(coeff, value)])
        fields = [f"vars:{position} coeffs:{weight}" for position, weight in weights.items()]
        if constant + offset:
            fields.append(f"offset:{constant + offset}")
        return f"{{{' '.join(fields)}}}"

    def expressions(self, values: Iterable[Value]) -> str:
        return f"[{','.join([self.expression(value) for value in values])}]"


def numbers(items: Iterable[int]) -> str:
    return f"[{','.join(map(str, items))}]"


def ranges(domain: Domain) -> str:
    return f"[{','.join([f'{low},{high}' for low, high in domain])}]"
