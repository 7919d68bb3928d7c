"""The bound that an allDiff puts on the greatest or least of its items."""

from __future__ import annotations

from functools import cached_property
from itertools import islice

from xdsl.dialects.builtin import ModuleOp
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.unrolled import AllDiffOp, MaxOp, MinOp, RequireOp
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.patterns import Pattern

_MOST_EXTREMES = 20
"""Each is compared with every allDiff, so only the longest few are."""


class BoundExtreme(Pattern[MaxOp | MinOp]):
    """require(alldiff(x, y, z)), max(x, y, z, w) over 1..9  →  also require(max(x, y, z, w) >= 3).

    Likewise for `min`. A search proves this only by trying every way to share fewer values.
    """

    def __init__(self, module: ModuleOp) -> None:
        self._module, ops = module, ops_of(module)
        extremes = [op for op in ops if type(op) in (MaxOp, MinOp) and len(op.args) > 2]
        self.candidates = sorted(extremes, key=lambda op: -len(op.args))[:_MOST_EXTREMES]
        required = [op.condition.op for op in ops if type(op) is RequireOp] if extremes else []
        self._groups = [op.args for op in required if type(op) is AllDiffOp]

    @cached_property
    def _builder(self) -> Builder:
        return Builder.over(self._module)

    def apply(self, op: MaxOp | MinOp, rewriter: PatternRewriter) -> None:
        sign, items = 1 if isinstance(op, MaxOp) else -1, set(op.args)
        least = known = min(sign * op.value.lo, sign * op.value.hi)
        for group in self._groups:
            if len(shared := items.intersection(group)) > 2:
                values = Domain().union(*{item.domain for item in shared})
                spans = values if sign > 0 else [(-hi, -lo) for lo, hi in reversed(values)]
                rising = (number for lo, hi in spans for number in range(lo, hi + 1))
                least = max([least, *islice(rising, len(shared) - 1, len(shared))])
        if least > known:
            builder = self._builder.appending_for(op, rewriter)
            builder.require(builder.compare([(-sign, op.value)], LE, -least))
