"""What generated code calls for integers, domains, loops and undefinedness."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from math import factorial
from typing import Any, NoReturn

from xdsl.ir import Attribute

from eprime_dialects.context import Reporter
from eprime_dialects.domain import INFINITY, Domain
from eprime_dialects.errors import LimitError, ModelError
from eprime_dialects.matrix import Matrix, Rows, Shape, UndefinedError
from eprime_dialects.scalars import Value
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.unroll.code import INT64_MAX, INT64_MIN

_NONZERO = Domain(((-INFINITY, -1), (1, INFINITY)))
_LARGEST_FACTORIAL = 20


class Runtime:
    """A partial function raises `UndefinedError` when it is undefined for certain. When that
    depends on decision variables it returns a total value, and pushes the condition for being
    defined on `guards`, where the nearest enclosing Boolean collects it."""

    def __init__(
        self, builder: Builder, reporter: Reporter, max_steps: int, warn_undefined: bool
    ) -> None:
        self.builder = builder
        self.reporter = reporter
        self.max_steps = max_steps
        self.warn_undefined = warn_undefined
        self.guards: list[Term] = []
        self.steps = 0
        self.slices: dict[tuple[int, tuple[int | None, ...]], Matrix] = {}
        self.tables: dict[Rows, Rows] = {}

    def undefined(self, where: Attribute) -> NoReturn:
        self._warn_undefined(where)
        raise UndefinedError

    def guard(self, condition: Term, where: Attribute) -> None:
        if isinstance(condition, Value):
            self._warn_undefined(where)
            self.guards.append(condition)
        elif not condition:
            self.undefined(where)

    def _warn_undefined(self, where: Attribute) -> None:
        if self.warn_undefined:
            self.reporter.warn("Expression in model may be undefined in some cases", where)

    def take_guards(self, mark: int) -> Term:
        defined = self.builder.and_(self.guards[mark:])
        del self.guards[mark:]
        return defined

    def settle(self, term: Term, mark: int, negated: bool) -> Term:
        """A Boolean, or its negation, given the guards pushed since `mark`."""
        if len(self.guards) == mark:
            return term
        defined = self.take_guards(mark)
        return (
            self.builder.implies(defined, term) if negated else self.builder.and_((defined, term))
        )

    def catch(self, term: Term, mark: int, default: int, is_bool: bool) -> Term:
        result = self.builder.element(self.take_guards(mark), 0, (default, term))
        return self.truth(result) if is_bool else result

    def truth(self, term: Term) -> Term:
        return self.builder.at_least(term, 1)

    def constant(self, thing: Any, where: Attribute) -> Any:
        """The argument, which must not depend on decision variables."""
        cells = thing.cells() if isinstance(thing, Matrix) else (thing,)
        if Value in set(map(type, cells)):
            raise ModelError("this must not depend on a decision variable", where)
        return thing

    def checked(self, number: int, where: Attribute) -> int:
        if not INT64_MIN <= number <= INT64_MAX:
            raise _overflow(where)
        return number

    def div(self, dividend: Term, divisor: Term, where: Attribute) -> Term:
        if isinstance(dividend, int) and isinstance(divisor, int) and divisor:
            return dividend // divisor
        self.guard(self.builder.member(divisor, _NONZERO), where)
        return self.builder.div(dividend, divisor)

    def mod(self, dividend: Term, divisor: Term, where: Attribute) -> Term:
        if isinstance(dividend, int) and isinstance(divisor, int) and divisor:
            return dividend % divisor
        self.guard(self.builder.member(divisor, _NONZERO), where)
        return self.builder.mod(dividend, divisor)

    def constant_power(self, base: int, exponent: int, where: Attribute) -> int:
        if exponent < 0 or not (base or exponent):
            self.undefined(where)
        if abs(base) > 1 and exponent > 64:
            raise _overflow(where)
        return self.checked(base**exponent, where)

    def power(self, base: Term, exponent: Term, where: Attribute) -> Term:
        builder = self.builder
        self.guard(builder.at_least(exponent, 0), where)
        positive = builder.at_least(exponent, 1)
        if positive is not True:
            self.guard(builder.or_((positive, builder.member(base, _NONZERO))), where)
        return builder.pow(base, exponent)

    def factorial(self, number: int, where: Attribute) -> int:
        if not 0 <= number <= _LARGEST_FACTORIAL:
            self.undefined(where)
        return factorial(number)

    def popcount(self, number: int) -> int:
        return (number % (1 << 64)).bit_count()

    def product(self, factors: Sequence[int], where: Attribute) -> int:
        result = int(all(factors))
        for factor in factors:
            result = self.checked(result * factor, where)
        return result

    def extreme(self, pick: Callable[..., Term], vector: Matrix, where: Attribute) -> Term:
        if not vector.items:
            self.undefined(where)
        return pick(vector.items)

    def show(self, thing: Any) -> bool:
        self.reporter.say(_text(thing))
        return True

    def count_steps(self, count: int, where: Attribute) -> None:
        self.steps += count
        self.expect_steps(self.steps, where)

    def expect_steps(self, count: int, where: Attribute) -> None:
        if count > self.max_steps:
            raise LimitError(
                f"unrolling this takes more than {self.max_steps:,} steps",
                where,
                "raise the limit with --max-steps",
            )

    def expect_items(self, count: int, where: Attribute) -> None:
        if count > self.builder.max_rank:
            raise LimitError(
                f"this has more than {self.builder.max_rank:,} items",
                where,
                "raise the limit with --max-size",
            )

    def span(self, low: int, high: int, where: Attribute) -> range:
        if high >= low:
            self.steps += high - low + 1
            if self.steps > self.max_steps:
                self.expect_steps(self.steps, where)
        return range(low, high + 1)

    def each(self, domain: Domain | Shape, where: Attribute) -> Iterable[Any]:
        """The values of a generator."""
        parts = (*domain.indices, domain.base) if isinstance(domain, Shape) else (domain,)
        if not all(part.is_finite for part in parts):
            raise ModelError("the domain of a quantifier or generator must be finite", where)
        if isinstance(domain, Shape):
            self.expect_items(domain.size, where)
            self.count_steps(domain.base.size ** min(domain.size, 128), where)
            return _matrices(domain)
        self.count_steps(domain.size, where)
        return _scalars(domain)


def _overflow(where: Attribute) -> ModelError:
    return ModelError("integer overflow: the value does not fit in 64 bits", where)


def _scalars(domain: Domain) -> Iterable[int]:
    if domain.is_bool:
        return (False, True)
    if len(domain) == 1:
        return domain.values()
    return (value for low, high in domain for value in range(low, high + 1))


def _matrices(shape: Shape) -> Iterator[Matrix]:
    values: Sequence[int] = list(_scalars(shape.base)) if shape.size else ()
    for cells in product(values, repeat=shape.size):
        yield shape.fill(iter(cells))


def _text(thing: Any) -> str:
    if isinstance(thing, Matrix):
        return f"[{', '.join(map(_text, thing.items))}; {thing.index}]"
    if not isinstance(thing, Value):
        return str(thing).lower()
    op = thing.op
    if not op.args:
        return str(op.data[0]) if op.data else str(thing.lo)
    arguments = [*map(_text, op.args), *map(str, op.data)]
    return f"{op.name.partition('.')[2]}({', '.join(arguments)})"
