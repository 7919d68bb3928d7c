"""Makes each distinct expression once."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from operator import attrgetter
from typing import TypeAlias

from xdsl.ir import Block, Operation

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter
from eprime_dialects.support.errors import LimitError

Term: TypeAlias = int | Value
"""A constant or a value of the IR. Boolean constants are `True` and `False`, or 1 and 0."""

rank_of = attrgetter("rank")


def low(term: Term) -> int:
    return term.lo if isinstance(term, Value) else term


def high(term: Term) -> int:
    return term.hi if isinstance(term, Value) else term


def domain_of(term: Term) -> Domain:
    return term.domain if isinstance(term, Value) else Domain.single(int(term))


def fixed(term: Term) -> Term:
    """A value that can take only one integer, as that integer."""
    return term.lo if type(term) is Value and term.lo == term.hi else term


def terms_of(values: Iterable[Term]) -> list[Term]:
    return [v.lo if type(v) is Value and v.lo == v.hi else v for v in values]


class Interner(Inserter):
    """Hash-conses expressions, and numbers values in the order of their making."""

    def __init__(self, block: Block, anchor: Operation | None = None) -> None:
        super().__init__(block, anchor)
        self.rank = 0
        self.max_rank = INFINITY
        self.reusable: Op | None = None
        """An op outside the block, to be put back if an equal one is asked for."""
        self.unindexed: dict[Value, list[Op] | None] | None = None
        """For a sweep: the ops of the block that are not in the table yet, by their last operand.
        An operand has None once its ops are. This spares hashing every op that is kept."""
        self.made: list[Op] = []
        """The expressions that this builder put in the block."""
        self._known: dict[Hashable, Value] = {}
        self._results: dict[Hashable, Term] = {}
        """Answers of the constructors that are asked the same thing again and again."""

    def forget(self) -> None:
        """Share nothing that has been made so far."""
        self._known.clear()
        self._results.clear()

    def make(
        self, cls: type[Op], args: tuple[Value, ...], data: tuple[object, ...], domain: Domain
    ) -> Value:
        """The result of this very op, with no simplification."""
        key = (cls, args, data)
        if self.unindexed is not None and args:
            for kept in self.unindexed.get(args[-1]) or ():
                self._known.setdefault((type(kept), kept.args, kept.data), kept.value)
            self.unindexed[args[-1]] = None
        value = self._known.get(key)
        if value is None:
            old = self.reusable
            if old is not None and type(old) is cls and old.args == args and old.data == data:
                self.reusable = None
                self.append(old)
                value = old.value
                if value.domain != domain:
                    value.retype(self.type_of(domain))
            else:
                value = self.emit(cls, args, data, domain).value
            self._known[key] = value
            self.made.append(value.op)
            value.rank = self.rank = self.rank + 1
            if self.rank > self.max_rank:
                raise LimitError(
                    f"the unrolled instance has more than {self.max_rank:,} expressions",
                    self.location,
                    "raise the limit with --max-size",
                )
        return value

    def adopt(self, op: Op) -> Value:
        """Number an existing op's result. Returns it, or the result of an equal earlier op."""
        value = op.value
        value.rank = self.rank = self.rank + 1
        cls = type(op)
        if cls is unrolled.VarOp:
            return value
        key = value.lo if cls is unrolled.ConstOp else (cls, op.args, op.data)
        return self._known.setdefault(key, value)

    def variable(self, domain: Domain, label: str = "") -> Value:
        """A new variable; a Boolean one if the domain is `BOOL`."""
        properties = unrolled.VarOp.properties_of((label,))
        value = self.emit_with(unrolled.VarOp, (), properties, domain).value
        value.rank = self.rank = self.rank + 1
        return value

    def value(self, term: Term) -> Value:
        """A term as an operand."""
        if isinstance(term, Value):
            return term
        value = self._known.get(term)
        if value is None:
            value = self.emit(unrolled.ConstOp, (), (), Domain.single(int(term))).value
            self._known[term] = value
            self.made.append(value.op)
            value.rank = self.rank = self.rank + 1
        return value

    def values(self, terms: Iterable[Term]) -> tuple[Value, ...]:
        return tuple([term if type(term) is Value else self.value(term) for term in terms])
