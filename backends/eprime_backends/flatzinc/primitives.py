"""Connectives, sums and arithmetic in FlatZinc's standard predicates."""

from __future__ import annotations

from collections.abc import Iterable

from eprime_backends.common.flat_model import compares, not_native
from eprime_backends.flatzinc.writer import Writer, negated
from eprime_dialects import flat
from eprime_dialects.flat import IFF
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE, NE, Relation
from eprime_dialects.support.base import Value


def control_of(op: flat.ReifiableOp, writer: Writer) -> tuple[str, bool]:
    """The literal that implies a constraint, and whether the constraint implies it in turn."""
    if op.control is None:
        return "true", False
    control = writer.literal(op.control)
    return control, op.mode.data == IFF and control != "true"


class Primitives:
    """Each method named after an op posts it."""

    def __init__(self, writer: Writer) -> None:
        self._out = writer

    def disjunction(self, op: flat.OrOp) -> None:
        out = self._out
        control, both_ways = control_of(op, out)
        literals = list(map(out.literal, op.items))
        out.clause([*literals, negated(control)])
        if both_ways:
            for literal in literals:
                out.clause([control, negated(literal)])

    def conjunction(self, op: flat.AndOp) -> None:
        out = self._out
        control, both_ways = control_of(op, out)
        literals = list(map(out.literal, op.items))
        if both_ways and literals and _are_variables([control, *literals]):
            out.post(f"array_bool_and([{','.join(literals)}],{control})")
            return
        out.binary_clauses(negated(control), literals)
        if both_ways:
            out.clause([*map(negated, literals), control])

    def equivalence(self, op: flat.IffOp) -> None:
        out = self._out
        control, both_ways = control_of(op, out)
        left, right = out.literal(op.lhs), out.literal(op.rhs)
        if control == "true" and _are_variables([left, right]):
            out.post(f"bool_eq({left},{right})")
            return
        out.clause([negated(left), right, negated(control)])
        out.clause([left, negated(right), negated(control)])
        if both_ways:
            out.clause([left, right, control])
            out.clause([negated(left), negated(right), control])

    def linear(self, op: flat.LinearOp) -> None:
        terms = zip(op.coeffs.data, op.terms, strict=True)
        self.compare(terms, op.relation.data, op.bound.data, *control_of(op, self._out))

    def compare(
        self,
        terms: Iterable[tuple[int, Value | str]],
        relation: Relation,
        bound: int,
        control: str = "true",
        both_ways: bool = False,
    ) -> None:
        """Post a comparison of a sum whose terms are values or literals."""
        out = self._out
        weights, constant = self._weights(terms)
        bound -= constant
        if not weights:
            holds = compares(0, relation, bound)
            if both_ways or not holds:
                out.clause([control if holds else negated(control)])
            return
        if both_ways and (control[0] == "!" or control == "false"):
            control = negated(control)
            both_ways = control != "true"
            if relation == LE:
                weights, bound = {name: -weight for name, weight in weights.items()}, -bound - 1
            else:
                relation = NE if relation == EQ else EQ
        name, arguments = _comparison(weights, relation, bound)
        if both_ways:
            out.post(f"{name}_reif({arguments},{control})")
        elif control == "true" and name == "int_eq" and out.flavour.domain:
            out.equate(*weights)
        elif control == "true":
            out.post(f"{name}({arguments})")
        elif control != "false":
            self._implied(control, name, arguments)

    def _weights(self, terms: Iterable[tuple[int, Value | str]]) -> tuple[dict[str, int], int]:
        """The coefficient of each integer variable of a sum, and its constant."""
        out = self._out
        weights: dict[str, int] = {}
        constant = 0
        for coeff, term in terms:
            if isinstance(term, str) or term.is_bool:
                literal = term if isinstance(term, str) else out.literal(term)
                if literal[0] == "!" or literal == "true":
                    constant, coeff, literal = constant + coeff, -coeff, negated(literal)
                if literal == "false":
                    continue
                name = out.integer_of(literal)
            elif term.lo == term.hi:
                constant += coeff * term.lo
                continue
            else:
                name = out.integer(term)
            weights[name] = weights.get(name, 0) + coeff
        if 0 in weights.values():
            weights = {name: weight for name, weight in weights.items() if weight}
        return weights, constant

    def _implied(self, control: str, name: str, arguments: str) -> None:
        out = self._out
        template = out.flavour.implication
        if template and (out.flavour.implies_sums or not name.startswith("int_lin")):
            out.post(template.format(name=name, arguments=arguments, control=out.boolean(control)))
        else:
            holds = out.fresh_boolean()
            out.post(f"{name}_reif({arguments},{holds})")
            out.clause([holds, negated(control)])

    def product(self, op: flat.MulOp) -> None:
        x, y, z = op.lhs, op.rhs, op.output
        if x.lo == x.hi or y.lo == y.hi:
            self.compare([(x.lo, y) if x.lo == x.hi else (y.lo, x), (-1, z)], EQ, 0)
        else:
            self._out.post(f"int_times({','.join(map(self._out.integer, op.args))})")

    def division(self, op: flat.DivOp | flat.ModOp) -> None:
        """Solvers truncate, or worse, so they only ever see natural numbers."""
        out = self._out
        x, y, z = op.dividend, op.divisor, op.output
        template = (
            "int_div({0},{1},{2})" if type(op) is flat.DivOp else out.flavour.calls.get("mod")
        )
        if x.lo < 0 or y.lo < 1 or template is None:
            raise not_native(op, f"on such operands, {out.flavour.solver}")
        if z.hi < 0:
            out.clause([])
            return
        result = out.integer(z)
        if z.lo < 0:
            result = out.fresh_integer(Domain.interval(0, z.hi))
            out.equate(result, out.integer(z))
        if type(op) is flat.ModOp:
            # Implied, but Gecode misses it when the two are one variable.
            out.post(f"int_lt({result},{out.integer(y)})")
        out.post(template.format(out.integer(x), out.integer(y), result))

    def absolute(self, op: flat.AbsOp) -> None:
        self._out.post(f"int_abs({','.join(map(self._out.integer, op.args))})")

    def extreme(self, op: flat.MinOp | flat.MaxOp) -> None:
        out = self._out
        name, pick = ("min", min) if type(op) is flat.MinOp else ("max", max)
        items, result = list(dict.fromkeys(op.items)), op.output
        if len(items) == 1:
            self.compare([(1, items[0]), (-1, result)], EQ, 0)
        elif len(items) > 2 and name in out.flavour.calls:
            out.post(out.flavour.calls[name].format(out.integers(items), out.integer(result)))
        else:
            best, low, high = out.integer(items[0]), items[0].lo, items[0].hi
            for item in items[1:-1]:
                low, high = pick(low, item.lo), pick(high, item.hi)
                before, best = best, out.fresh_integer(Domain.interval(low, high))
                out.post(f"int_{name}({before},{out.integer(item)},{best})")
            out.post(f"int_{name}({best},{out.integer(items[-1])},{out.integer(result)})")


def _are_variables(literals: list[str]) -> bool:
    return "!" not in "".join(literals) and "true" not in literals and "false" not in literals


def _comparison(weights: dict[str, int], relation: Relation, bound: int) -> tuple[str, str]:
    """The simplest predicate for a comparison, and its arguments."""
    if len(weights) == 2 and bound == 0:
        (x, first), (y, second) = weights.items()
        if first == -second:
            return f"int_{relation}", f"{x},{y}" if first > 0 else f"{y},{x}"
    coeffs = ",".join(map(str, weights.values()))
    return f"int_lin_{relation}", f"[{coeffs}],[{','.join(weights)}],{bound}"
