"""What generated code calls for integers, domains, loops and undefinedness."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import product
from math import factorial
from typing import Any, NoReturn, TypeVar

from xdsl.ir import Attribute

from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.matrix import Matrix, Shape, UndefinedError
from eprime_dialects.support.base import Value
from eprime_dialects.support.errors import ModelError
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import GlobalConstraint
from eprime_passes.rewriting.interner import Term
from eprime_passes.unroll.code import INT64_MAX, INT64_MIN
from eprime_passes.unroll.limits import Limits
from eprime_passes.unroll.undefined import UndefinedWarnings, Use

T = TypeVar("T")

_NONZERO = Domain(((-INFINITY, -1), (1, INFINITY)))
_LARGEST_FACTORIAL = 20
_LONGEST_LISTED = 100_000
_REMEMBERED = 100_000
_BY_ZERO = "this divides by zero"
_NEGATIVE_EXPONENT = "this has a negative exponent"
_ZERO_TO_ZERO = "0 ** 0 is undefined"


class Runtime:
    """A partial function raises `UndefinedError` when it is undefined for certain. When that
    depends on decision variables it returns a total value, and pushes the condition for being
    defined on `guards`, where the nearest enclosing Boolean collects it."""

    def __init__(self, builder: Builder, warnings: UndefinedWarnings, limits: Limits) -> None:
        self.builder = builder
        self.warnings = warnings
        self.reporter = warnings.reporter
        self.limits = limits
        self.guards: list[Term] = []
        self._comparisons: dict[Hashable, Term] = {}

    def undefined(self, use: Use, cause: str) -> NoReturn:
        self.warnings.certain(use, cause)
        raise UndefinedError

    def guard(self, condition: Term, use: Use, cause: str) -> None:
        """The expression is defined only if the condition holds. `cause` says why it never is."""
        if isinstance(condition, Value):
            self.warnings.possible(use)
            self.guards.append(condition)
        elif not condition:
            self.undefined(use, cause)

    def assuming(self, defined: Term, thing: T) -> T:
        """A value that was computed earlier, with its condition for being defined."""
        if isinstance(defined, Value):
            self.guards.append(defined)
        elif not defined:
            raise UndefinedError
        return thing

    def attempt(self, compute: Callable[[], T]) -> tuple[T | int, Term]:
        """The value of an expression, or 0, and its condition for being defined."""
        mark = len(self.guards)
        try:
            return compute(), self.take_guards(mark)
        except UndefinedError:
            del self.guards[mark:]
            return 0, False

    def choose(
        self, test: Term, yes: Callable[[], Term], no: Callable[[], Term], is_bool: bool
    ) -> Term:
        """`if test then yes else no`, which is defined when the chosen branch is."""
        if not isinstance(test, Value):
            return yes() if test else no()
        builder = self.builder
        (first, has_first), (second, has_second) = self.attempt(yes), self.attempt(no)
        if is_bool:
            return builder.and_((builder.implies(test, first), builder.or_((test, second))))
        defined = builder.and_((builder.implies(test, has_first), builder.or_((test, has_second))))
        if has_first is False or has_second is False:
            return self.assuming(defined, second if has_first is False else first)
        return self.assuming(defined, builder.element(test, 0, (second, first)))

    def call(self, definition: GlobalConstraint, where: Attribute, *arguments: object) -> Term:
        try:
            return definition.call(self.builder, *arguments)
        except ModelError as error:
            fault = error.diagnostic
            raise ModelError(fault.message, fault.position or where, fault.hint) from None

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

    def short_comparison(self, *parts: Any) -> Term:
        """`Builder.compare` of (relation, bound, pairs...). Loops often ask for the same again."""
        result = self._comparisons.get(parts)
        if result is None:
            if len(self._comparisons) > _REMEMBERED:
                self._comparisons.clear()
            result = self._comparisons[parts] = self.builder.compare(parts[2:], *parts[:2])
        return result

    def truth(self, term: Term) -> Term:
        return self.builder.at_least(term, 1)

    def constant(self, thing: T, where: Attribute) -> T:
        """The argument, which must not depend on decision variables."""
        cells = thing.cells() if isinstance(thing, Matrix) else (thing,)
        if Value in set(map(type, cells)):
            raise ModelError("this must not depend on a decision variable", where)
        return thing

    def checked(self, number: int, where: Attribute) -> int:
        if not INT64_MIN <= number <= INT64_MAX:
            raise _overflow(where)
        return number

    def div(self, dividend: Term, divisor: Term, use: Use) -> Term:
        if isinstance(dividend, int) and isinstance(divisor, int) and divisor:
            return dividend // divisor
        self.guard(self.builder.member(divisor, _NONZERO), use, _BY_ZERO)
        return self.builder.div(dividend, divisor)

    def mod(self, dividend: Term, divisor: Term, use: Use) -> Term:
        if isinstance(dividend, int) and isinstance(divisor, int) and divisor:
            return dividend % divisor
        self.guard(self.builder.member(divisor, _NONZERO), use, _BY_ZERO)
        return self.builder.mod(dividend, divisor)

    def constant_power(self, base: int, exponent: int, use: Use) -> int:
        if exponent < 0 or not (base or exponent):
            self.undefined(use, _NEGATIVE_EXPONENT if exponent else _ZERO_TO_ZERO)
        if abs(base) > 1 and exponent > 64:
            raise _overflow(use[0].location)
        return self.checked(base**exponent, use[0].location)

    def power(self, base: Term, exponent: Term, use: Use) -> Term:
        builder = self.builder
        self.guard(builder.at_least(exponent, 0), use, _NEGATIVE_EXPONENT)
        positive = builder.at_least(exponent, 1)
        if positive is not True:
            self.guard(builder.or_((positive, builder.member(base, _NONZERO))), use, _ZERO_TO_ZERO)
        return builder.pow(base, exponent)

    def factorial(self, number: int, use: Use) -> int:
        if not 0 <= number <= _LARGEST_FACTORIAL:
            self.undefined(use, f"factorial({number}) is undefined")
        return factorial(number)

    def popcount(self, number: int) -> int:
        return (number % (1 << 64)).bit_count()

    def product(self, factors: Sequence[int], where: Attribute) -> int:
        result = int(all(factors))
        for factor in factors:
            result = self.checked(result * factor, where)
        return result

    def extreme(self, pick: Callable[..., Term], vector: Matrix, use: Use) -> Term:
        if not vector.items:
            self.undefined(use, f"the {pick.__name__} of an empty matrix is undefined")
        return pick(vector.items)

    def show(self, thing: object) -> bool:
        self.reporter.say(_text(thing))
        return True

    def each(self, domain: Domain | Shape, where: Attribute) -> Iterable[int | Matrix]:
        """The values of a generator."""
        parts = (*domain.indices, domain.base) if isinstance(domain, Shape) else (domain,)
        if not all(part.is_finite for part in parts):
            raise ModelError("the domain of a quantifier or generator must be finite", where)
        if isinstance(domain, Shape):
            self.limits.expect_items(domain.size, where)
            self.limits.count_steps(domain.base.size ** min(domain.size, 128), where)
            return _matrices(domain)
        self.limits.count_steps(domain.size, where)
        return _scalars(domain)


def _overflow(where: Attribute) -> ModelError:
    return ModelError("integer overflow: the value does not fit in 64 bits", where)


def _scalars(domain: Domain) -> Iterable[int]:
    if domain.is_bool:
        return (False, True)
    if len(domain) == 1 or domain.size <= _LONGEST_LISTED:
        return domain.values()
    return (value for low, high in domain for value in range(low, high + 1))


def _matrices(shape: Shape) -> Iterator[int | Matrix]:
    values: Sequence[int] = list(_scalars(shape.base)) if shape.size else ()
    for cells in product(values, repeat=shape.size):
        yield shape.fill(iter(cells))


def _text(thing: object) -> str:
    if isinstance(thing, Matrix):
        return f"[{', '.join(map(_text, thing.items))}; {thing.index}]"
    if isinstance(thing, Shape):
        return f"matrix indexed by [{', '.join(map(str, thing.indices))}] of {thing.base}"
    if not isinstance(thing, Value):
        return str(thing).lower()
    op = thing.op
    if not op.args:
        return str(op.data[0]) if op.data else str(thing.lo)
    arguments = [*map(_text, op.args), *map(str, op.data)]
    return f"{op.name.partition('.')[2]}({', '.join(arguments)})"
