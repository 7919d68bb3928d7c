"""The pass that leaves nothing but clauses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Attribute
from xdsl.passes import ModulePass

from eprime_dialects import sat
from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import extensions_of, reporter_of
from eprime_dialects.support.errors import ModelError
from eprime_passes.rewriting.patterns import apply_patterns, stage_patterns
from eprime_passes.sat.encodings import SomeEncoding, check_names, load_encoding
from eprime_passes.sat.encodings.base import PbEncoding


@dataclass(frozen=True)
class EncodePass(ModulePass):
    """sat.amo, sat.pb, sat.table → sat.clauses, each by the encoding that an option names.

    An op's own `encoding` comes first, and the options take the op if that declines it.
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

        def made(family: str, name: str, where: Attribute | None = None) -> SomeEncoding:
            encoding = load_encoding(family, name, extensions_of(ctx), where)
            return encoding(cnf, self.functional, reporter_of(ctx))

        by_options = self._patterns(made)
        for (family, name), ops in _by_choice(op).items():
            apply_patterns(ctx, op, [made(family, name, ops[0].location)], ops)
        apply_patterns(ctx, op, by_options)

    def _patterns(self, made: Callable[[str, str], SomeEncoding]) -> list[SomeEncoding]:
        patterns = [made("amo", self.amo), made("table", self.table)]
        for kind, name in ((sat.SumKind.PB, self.pb), (sat.SumKind.SUM, self.sum)):
            if name != "tree" and isinstance(encoding := made("pb", name), PbEncoding):
                patterns.append(encoding.only_for(kind))
        if self.table != "support":
            patterns.append(made("table", "support"))
        fallbacks = dict.fromkeys(("tree", self.oversize, "adder"))
        return [*patterns, *[made("pb", name) for name in fallbacks]]


def _by_choice(module: ModuleOp) -> dict[tuple[str, str], list[sat.ConstraintOp]]:
    """The ops that name their encoding, by its family and name."""
    chosen: dict[tuple[str, str], list[sat.ConstraintOp]] = {}
    for op in ops_of(module):
        if isinstance(op, sat.ConstraintOp) and op.encoding.data:
            chosen.setdefault((op.name.removeprefix("sat."), op.encoding.data), []).append(op)
    return chosen
