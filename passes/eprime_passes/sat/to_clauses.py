"""The pass that leaves nothing but clauses."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import sat
from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import extensions_of, reporter_of
from eprime_dialects.support.errors import ModelError
from eprime_passes.rewriting.patterns import Pattern, apply_patterns, stage_patterns
from eprime_passes.sat.encodings import check_names, load_encoding


@dataclass(frozen=True)
class EncodePass(ModulePass):
    """sat.amo, sat.pb, sat.table → sat.clauses, each by the encoding that an option names.

    `pb` is for sums of Booleans and `sum` for the others. What they decline goes to Tree, or if it
    is oversize to the encoding that `oversize` names, and failing that to adders.
    Without `functional`, auxiliaries may be bounded from one side only.
    A `clause_limit` above 0 stops the pass when the problem has more clauses.
    Keeps the solution set.
    """

    name = "sat-encode"

    amo: str = "product"
    pb: str = "tree"
    sum: str = "tree"
    table: str = "support"
    oversize: str = "adder"
    functional: bool = True
    clause_limit: int = 0

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        problem = op.body.block.first_op
        if not isinstance(problem, sat.ProblemOp):
            raise ModelError("sat-encode needs the sat dialect", hint="run flat-to-sat first")
        check_names(extensions_of(ctx))
        apply_patterns(ctx, op, stage_patterns(ctx, self.name))
        cnf = Cnf(problem.variables.data, self.clause_limit)
        if self.clause_limit:
            blocks = [each for each in ops_of(op) if type(each) is sat.ClausesOp]
            cnf.charge(sum(block.literals.data.count(0) for block in blocks))
        apply_patterns(ctx, op, self._patterns(ctx, cnf))

    def _patterns(self, ctx: Context, cnf: Cnf) -> list[Pattern]:
        def made(family: str, name: str) -> Any:
            encoding = load_encoding(family, name, extensions_of(ctx))
            return encoding(cnf, self.functional, reporter_of(ctx))

        patterns = [made("amo", self.amo), made("table", self.table)]
        for kind, name in (("pb", self.pb), ("sum", self.sum)):
            if name != "tree":
                patterns.append(made("pb", name).only_for(kind))
        if self.table != "support":
            patterns.append(made("table", "support"))
        fallbacks = dict.fromkeys(("tree", self.oversize, "adder"))
        return [*patterns, *[made("pb", name) for name in fallbacks]]
