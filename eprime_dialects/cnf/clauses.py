"""A buffer of clauses with the source of fresh SAT variables, and templates of clauses."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter, neg
from struct import Struct

from eprime_dialects.sat import FALSE, TRUE, IntArray
from eprime_dialects.support.bulk import is_worth_numpy
from eprime_dialects.support.errors import ClauseLimitError

SPILL_AT = 1 << 15
_LONG = 1000
_is_not_false = FALSE.__ne__


def _to_bytes(literals: Sequence[int]) -> bytes:
    """Twice as fast as `array.extend`."""
    return Struct(f"{len(literals)}i").pack(*literals)


class Cnf:
    """Collects clauses. One that holds `TRUE` is dropped, and `FALSE` is dropped from the rest.

    With a `limit`, clauses are counted whenever a few thousand have gathered and at each `take`,
    and `ClauseLimitError` is raised once they are too many.
    """

    def __init__(self, variables: int = 1, limit: int = 0) -> None:
        self.variables = variables
        self.limit = limit
        self.count = 1
        """Clauses so far, the one that asserts `TRUE` included. Only kept under a limit."""
        self.pending: list[int] = []
        """Clauses, each ended by 0. A hot loop may extend this list, then call `spill_if_full`."""
        self._packed = array("i")

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def fresh_many(self, count: int) -> list[int]:
        first = self.variables + 1
        self.variables += count
        return list(range(first, first + count))

    def add(self, *literals: int) -> None:
        """One clause."""
        if TRUE in literals:
            return
        pending = self.pending
        pending += [x for x in literals if x != FALSE] if FALSE in literals else literals
        pending.append(0)
        if len(pending) > SPILL_AT:
            self.spill()

    def add_each(self, *columns: int | Sequence[int]) -> None:
        """A clause for each position of the columns, which have one length.

        A plain literal stands for a column that repeats it: `add_each(-a, [b, c])` is `a -> b`
        and `a -> c`. At least one column must be a sequence.
        """
        length = 0
        has_constants = False
        kept = []
        for column in columns:
            if isinstance(column, int):
                if column == TRUE:
                    return
                if column == FALSE:
                    continue
            else:
                length = len(column)
                has_constants = has_constants or TRUE in column or FALSE in column
            kept.append(column)
        if has_constants:
            self._add_rows(
                zip(*[[x] * length if isinstance(x, int) else x for x in kept], strict=True)
            )
            return
        width = len(kept) + 1
        block = [0] * (width * length)
        for at, column in enumerate(kept):
            block[at::width] = [column] * length if isinstance(column, int) else column
        self.extend(block)

    def _add_rows(self, clauses: Iterable[tuple[int, ...]]) -> None:
        pending = self.pending
        for clause in clauses:
            if TRUE not in clause:
                pending += filter(_is_not_false, clause) if FALSE in clause else clause
                pending.append(0)
        self.spill_if_full()

    def extend(self, clauses: Iterable[int]) -> None:
        """Clauses that are already ended by 0, taken as they are."""
        self.pending += clauses
        if len(self.pending) > SPILL_AT:
            self.spill()

    def spill_if_full(self) -> None:
        if len(self.pending) > SPILL_AT:
            self.spill()

    def spill(self) -> None:
        """Pack the pending clauses into four bytes a literal."""
        if self.limit:
            self.charge(self.pending.count(0))
        self._packed.frombytes(_to_bytes(self.pending))
        self.pending.clear()

    def extend_packed(self, clauses: bytes, count: int) -> None:
        """So many clauses, in the bytes of an `IntArray`."""
        self.spill()
        if self.limit:
            self.charge(count)
        self._packed.frombytes(clauses)

    def charge(self, clauses: int) -> None:
        """Count clauses against the limit."""
        self.count += clauses
        if self.limit and self.count > self.limit:
            raise ClauseLimitError(
                "Reached CNF clause limit.", hint=f"the limit is {self.limit} clauses"
            )

    def take(self) -> IntArray:
        """The clauses added since the last call."""
        if self.pending:
            self.spill()
        taken, self._packed = self._packed, array("i")
        return taken


class Template:
    """Clauses over the variables 2, 3, ...: first the inputs, then the auxiliaries."""

    def __init__(self, scratch: Cnf, inputs: int) -> None:
        self.auxiliaries = scratch.variables - 1 - inputs
        self._literals = scratch.take()
        self._length = len(self._literals)
        self._count = self._literals.count(0)
        self._written = 0
        self._rename: Callable[[list[int]], Sequence[int]] | None = None

    def instantiate(self, cnf: Cnf, inputs: Sequence[int]) -> None:
        names = [0, TRUE, *inputs, *cnf.fresh_many(self.auxiliaries)]
        self._written += self._length
        if self._length >= _LONG and is_worth_numpy(self._written):
            cnf.extend_packed(self._renamed_in_bulk(names), self._count)
            return
        # Index -k counts from the end, where it finds the negation of entry k.
        names += negated(names[:0:-1])
        rename = self._rename = self._rename or self._renamer(len(names) // 2)
        if self._length < _LONG:
            cnf.extend(rename(names))
        else:
            cnf.extend_packed(_to_bytes(rename(names)), self._count)

    def _renamer(self, variables: int) -> Callable[[list[int]], Sequence[int]]:
        # One object for each literal, however often it occurs.
        places = [*range(variables + 1), *range(-variables, 0)]
        clauses = tuple(map(places.__getitem__, self._literals))
        return itemgetter(*clauses) if len(clauses) > 1 else lambda _: clauses

    def _renamed_in_bulk(self, names: list[int]) -> bytes:
        import numpy as np

        positive = np.frombuffer(_to_bytes(names), np.intc)
        both = np.concatenate((positive, -positive[:0:-1]))
        return both.take(np.frombuffer(self._literals, np.intc)).tobytes()


def each_clause(block: IntArray) -> Iterator[tuple[int, ...]]:
    following = iter(block).__next__
    return (tuple(iter(following, 0)) for _ in range(block.count(0)))


def negated(literals: Iterable[int]) -> list[int]:
    return list(map(neg, literals))
