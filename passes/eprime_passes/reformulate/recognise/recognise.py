"""The passes that recover a model's structure, whichever way it is written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_passes.reformulate.recognise import (
    cases,
    choices,
    circuits,
    columns,
    definitions,
    no_overlap,
    packing,
    positions,
    resources,
    sums,
    switches,
)
from eprime_passes.reformulate.recognise.model import Recogniser, recognise
from eprime_passes.rewriting.sweep import check_unrolled


@dataclass(frozen=True)
class RecogniseChoicesPass(ModulePass):
    """Write each choice as one integer variable, and what depends on it as look-ups and clauses.

    require(a + b + c = 1), minimise 4*a + 9*b + 6*c  →  x : 1..3, minimise [4, 9, 6][x]

    require(s + 3 <= t + 99*y), require(t + 2 <= s + 99*(1 - y))  →  s + 3 <= t or t + 2 <= s

    With `everywhere=false` it leaves the 0/1 variables that have no part in a tour or a schedule.
    `find` ops read old variables back from the new ones. Keeps the solution set, unless `drop`
    lets it remove the 0/1 variables that only record an order, or give a depot copies.
    """

    name = "unrolled-recognise-choices"
    everywhere: bool = True
    drop: bool = False

    @property
    def KEEPS_SOLUTIONS(self) -> bool:
        return not self.drop

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        recognise(ctx, op, self._rules())

    def _rules(self) -> Iterator[Recogniser]:
        yield definitions.InlineTest()
        yield choices.JoinCells(self.everywhere)
        yield columns.ColumnsToAllDiff(self.everywhere)
        yield sums.SumToLookup(products=self.everywhere)
        yield switches.SplitImplication()
        yield switches.SplitBigM()
        if self.drop:
            yield switches.ResolveOrder()
        yield cases.CasesToElement(self.everywhere)
        if self.everywhere:
            yield cases.DefineByCases()
        yield definitions.InlineLookup()
        yield columns.PairsToPermutation()
        if self.everywhere:
            yield definitions.InlineEnd()
            yield positions.NameOrder()
            yield positions.TimesByPosition()
        if self.drop:
            yield circuits.ChainDepots()
            yield circuits.CopyDepot()
            yield cases.CasesToElement(self.everywhere)


@dataclass(frozen=True)
class RecogniseGlobalsPass(ModulePass):
    """Replace top-level constraints by the global constraint that they spell out.

    require(a + 2 <= b or b + 3 <= a), for each pair of tasks  →  require(disjunctive(...))

    require(2 * (a <= t < a + 4) + ... <= 6), for each time t  →  require(cumulative(...))

    require(alldiff(s)), with a rank that rises from each i to s[i]  →  require(circuit(s))

    require(4 * (x = k) + 7 * (y = k) <= 9), for each bin k  →  require(bin_packing(...))

    The options say which of them to look for. New variables are functions of the old ones. Keeps
    the solution set.
    """

    name = "unrolled-recognise-globals"
    disjunctive: bool = True
    packing: bool = True
    cumulative: bool = True
    circuit: bool = True

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        recognise(ctx, op, self._rules())

    def _rules(self) -> Iterator[Recogniser]:
        if self.disjunctive:
            yield definitions.InlineEnd()
            yield no_overlap.RecogniseDisjunctive()
        if self.cumulative:
            yield resources.RecogniseCumulative()
            yield resources.OptionalTasks()
        if self.circuit:
            yield circuits.RecogniseCircuit()
            yield circuits.WalkToCircuit()
        if self.packing:
            yield packing.RecognisePacking()
