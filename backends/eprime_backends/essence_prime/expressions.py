"""The text of each `unrolled` expression, with no more brackets than precedence needs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain, classify
from eprime_dialects.semantics.relations import EQ, GE, LE, NE, Subset
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.errors import UnsupportedError


class Binding(IntEnum):
    """How tightly the outermost operator of a text binds."""

    CONNECTIVE, COMPARISON, SUM, PRODUCT, ATOM = range(5)


class Text(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM

    def within(self, outer: Binding) -> str:
        return self.text if self.binding > outer else f"({self.text})"


_SYMBOLS = {EQ: "=", NE: "!=", LE: "<=", GE: ">="}


def number(value: int) -> Text:
    return Text(str(value), Binding.ATOM if value >= 0 else Binding.PRODUCT)


def vector(items: Iterable[object], first: int = 1) -> str:
    texts = list(map(str, items))
    index = "" if first == 1 else f"; int({first}..{first + len(texts) - 1})"
    return f"[{', '.join(texts)}{index}]"


class Expressions:
    """`texts` holds the operands' texts. `constant` gives a name to a matrix of constants."""

    def __init__(self, texts: dict[Value, Text], constant: Callable[[str], str]) -> None:
        self.texts = texts
        self.constant = constant

    def boolean(self, value: Value) -> Text:
        return self.texts[value] if value.is_bool else Text("true" if value.lo else "false")

    def test(self, operand: Text, values: Domain, domain: Domain) -> Text:
        """The operand, which lies in `domain`, is one of `values`."""
        kind, constant = classify(values, domain)
        if kind == Subset.CONST:
            return Text("true" if constant else "false")
        right = (
            f"{_SYMBOLS[kind]} {constant}"
            if kind != Subset.SET
            else f"in {domain.intersect(values)}"
        )
        return Text(f"{operand.within(Binding.COMPARISON)} {right}", Binding.COMPARISON)

    def of(self, op: Op) -> Text:
        match op:
            case unrolled.ConstOp():
                return number(op.value.lo)
            case unrolled.NotOp():
                return Text("!" + self.boolean(op.operand).within(Binding.PRODUCT), Binding.SUM)
            case unrolled.AndOp():
                return self._connective(" /\\ ", op.items, "true")
            case unrolled.OrOp():
                return self._connective(" \\/ ", op.items, "false")
            case unrolled.IffOp():
                return self._connective(" <-> ", op.args, "true")
            case unrolled.MakeTableOp():
                return Text(f"makeTable({self.boolean(op.operand).text})")
            case unrolled.InOp():
                return self.test(self.texts[op.operand], op.values.data, op.operand.domain)
            case unrolled.CompareOp():
                return self._comparison(op)
            case unrolled.SumOp():
                return self._sum(zip(op.coeffs.data, op.terms, strict=True), op.constant.data)
            case unrolled.ProductOp():
                return Text(" * ".join(map(self._factor, op.factors)), Binding.PRODUCT)
            case unrolled.DivOp() | unrolled.ModOp():
                symbol = "/" if isinstance(op, unrolled.DivOp) else "%"
                divisor = self._factor(op.divisor)
                if 0 in op.divisor.domain:  # The op counts a divisor of 0 as 1.
                    divisor = f"({divisor} + ({divisor} = 0))"
                return Text(f"{self._factor(op.dividend)} {symbol} {divisor}", Binding.PRODUCT)
            case unrolled.PowOp():
                return self._power(op)
            case unrolled.AbsOp():
                return Text(f"|{self.texts[op.operand].within(Binding.COMPARISON)}|")
            case unrolled.MinOp():
                return Text(f"min({self._vector(op.items)})")
            case unrolled.MaxOp():
                return Text(f"max({self._vector(op.items)})")
            case unrolled.ElementOp():
                items = [self._integer(item) for item in op.items]
                return Text(f"{vector(items, op.first.data)}[{self._integer(op.index)}]")
            case unrolled.LookupOp():
                entries = self.constant(vector(op.entries.data, op.first.data))
                return Text(f"{entries}[{self._integer(op.index)}]")
            case unrolled.CountOp():
                return Text(f"count({self._vector(op.items)}, {op.target.data})")
        return self._global(op)

    def _global(self, op: Op) -> Text:
        def call(name: str, *arguments: object) -> Text:
            return Text(f"{name}({', '.join(map(str, arguments))})")

        listed = self._vector
        match op:
            case unrolled.AllDiffOp():
                return call("allDiff", listed(op.items))
            case unrolled.AllDiffExceptOp():
                return call("alldifferent_except", listed(op.items), op.exempt.data)
            case unrolled.GccOp():
                return call("gcc", listed(op.items), vector(op.targets.data), listed(op.counts))
            case unrolled.TableOp() if op.rows.data:
                rows = self.constant(vector(map(vector, op.rows.data)))
                return call("table", listed(op.items), rows)
            case unrolled.TableOp():
                return Text("false")
            case unrolled.LexOp():
                symbol = "<lex" if op.strict.data else "<=lex"
                return Text(f"{listed(op.lhs)} {symbol} {listed(op.rhs)}", Binding.COMPARISON)
            case unrolled.CumulativeOp():
                tasks = map(listed, (op.starts, op.durations, op.demands))
                return call("cumulative", *tasks, self._integer(op.capacity))
            case unrolled.CircuitOp():
                return call("circuit", listed(op.items, op.first.data))
            case unrolled.InverseOp():
                return call(
                    "inverse", listed(op.lhs, op.first.data), listed(op.rhs, op.second.data)
                )
        hint = "Run unrolled-decompose first."
        raise UnsupportedError(f"Essence Prime has no form for {op.name}", op.location, hint)

    def _connective(self, symbol: str, operands: Sequence[Value], if_empty: str) -> Text:
        parts = [self.boolean(operand).within(Binding.CONNECTIVE) for operand in operands]
        return Text(symbol.join(parts), Binding.CONNECTIVE) if parts else Text(if_empty)

    def _comparison(self, op: unrolled.CompareOp) -> Text:
        """Negative terms go to the right, as in `x < y + 2`."""
        terms = list(zip(op.coeffs.data, op.terms, strict=True))
        left = [(coeff, term) for coeff, term in terms if coeff > 0]
        right = [(-coeff, term) for coeff, term in terms if coeff < 0]
        symbol, bound = _SYMBOLS[op.relation.data], op.bound.data
        if left and right and (symbol, bound) == ("<=", -1):
            symbol, bound = "<", 0
        sides = self._sum(left, max(-bound, 0)), self._sum(right, max(bound, 0))
        texts = [side.within(Binding.COMPARISON) for side in sides]
        return Text(f" {symbol} ".join(texts), Binding.COMPARISON)

    def _sum(self, terms: Iterable[tuple[int, Value]], constant: int) -> Text:
        parts = [
            (
                coeff,
                self._factor(term) if abs(coeff) == 1 else f"{abs(coeff)} * {self._factor(term)}",
            )
            for coeff, term in terms
        ]
        if constant or not parts:
            parts.append((constant, str(abs(constant))))
        text = "".join(f" {'-' if sign < 0 else '+'} {part}" for sign, part in parts)
        return Text(("-" if parts[0][0] < 0 else "") + text[3:], Binding.SUM)

    def _power(self, op: unrolled.PowOp) -> Text:
        """The op gives 1 for every exponent below 1, where the language has undefined cases."""
        base, exponent = self._factor(op.base), self._factor(op.exponent)
        if op.exponent.lo < 1 and 0 in op.base.domain:
            base = f"({base} + ({base} = 0 /\\ {exponent} < 1))"
        if op.exponent.lo < 0:
            exponent = f"max({exponent}, 0)"
        return Text(f"{base} ** {exponent}", Binding.PRODUCT)

    def _factor(self, value: Value) -> str:
        return self.texts[value].within(Binding.PRODUCT)

    def _integer(self, value: Value) -> str:
        """Indexing gives the type of the items, so a Boolean among integers is converted."""
        text = self.texts[value].text
        return f"toInt({text})" if value.is_bool else text

    def _vector(self, values: Sequence[Value], first: int = 1) -> str:
        return vector([self.texts[value].text for value in values], first)
