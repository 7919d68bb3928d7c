"""Constants past the solver's range, in constraints that can do without them."""

from __future__ import annotations

from math import isqrt

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import flat
from eprime_dialects.flat import HOLDS
from eprime_dialects.semantics.bounds import size_of
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.semantics.relations import NE
from eprime_dialects.support.blocks import Inserter, erase
from eprime_passes.rewriting.patterns import Pattern

_MOST_TRIAL_DIVISIONS = 3_000_000


class DropLargeRows(Pattern[flat.TableOp]):
    """table((x, y), [(1, 2), (10^12, 0)])  →  table((x, y), [(1, 2)])."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._kept: dict[Rows, Rows] = {}

    def apply(self, op: flat.TableOp, rewriter: PatternRewriter) -> None:
        rows, limit = op.rows.data, self._limit
        kept = self._kept.get(rows)
        if kept is None:
            kept = rows
            if op.items and rows and max(max(map(max, rows)), -min(map(min, rows))) > limit:
                kept = Rows(row for row in rows if max(map(abs, row)) <= limit)
            self._kept[rows] = kept
        if len(kept) < len(rows):
            Inserter.through(rewriter, op).emit(flat.TableOp, op.args, (kept, op.mode.data))
            erase(op, rewriter)


class DropLargeEntries(Pattern[flat.LookupOp]):
    """z = [2, 10^12, 5][i]  →  i != 2, z = [2, 0, 5][i], since z is within the range."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._small: dict[int, tuple[int, ...]] = {}
        """Lists that are known to fit, by identity: many lookups share one."""

    def apply(self, op: flat.LookupOp, rewriter: PatternRewriter) -> None:
        entries, first, limit = op.entries.data, op.first.data, self._limit
        if id(entries) in self._small or max(max(entries), -min(entries)) <= limit:
            self._small[id(entries)] = entries
            return
        out, index = Inserter.through(rewriter, op), op.index
        indices = Domain.of_values(at for at, n in enumerate(entries, first) if abs(n) <= limit)
        if type(index.op) is flat.VarOp and not index.is_bool:
            allowed = out.emit(flat.InOp, (index,), (indices,), BOOL).value
            out.emit(flat.OrOp, (allowed,), (HOLDS,))
        else:
            for excluded in index.domain.minus(indices).values():
                out.emit(flat.LinearOp, (index,), ((1,), NE, excluded, HOLDS))
        small = tuple(entry if abs(entry) <= limit else 0 for entry in entries)
        out.emit(flat.LookupOp, op.args, (first, small))
        erase(op, rewriter)


class ListDivisors(Pattern[flat.MulOp]):
    """x * y = 10^12  →  table((x, y), the pairs of divisors of 10^12)."""

    def __init__(self, limit: int) -> None:
        self._limit = limit

    def apply(self, op: flat.MulOp, rewriter: PatternRewriter) -> None:
        left, right, total = op.lhs, op.rhs, op.output.lo
        if total != op.output.hi or abs(total) <= self._limit:
            return
        most = min(size_of(left), size_of(right), isqrt(abs(total)))
        if most > _MOST_TRIAL_DIVISIONS:
            return
        small = [sign * n for n in range(1, most + 1) if not total % n for sign in (1, -1)]
        pairs = {pair for n in small for pair in ((n, total // n), (total // n, n))}
        rows = Rows(sorted((a, b) for a, b in pairs if a in left.domain and b in right.domain))
        out = Inserter.through(rewriter, op)
        if rows:
            out.emit(flat.TableOp, (left, right), (rows, HOLDS))
        else:
            out.emit(flat.OrOp, (), (HOLDS,))
        erase(op, rewriter)
