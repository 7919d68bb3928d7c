"""The pass from the `flat` dialect to the `sat` dialect."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import filterfalse

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import flat, sat
from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.cnf.gates import Gates
from eprime_dialects.support.base import Op
from eprime_dialects.support.blocks import Inserter, ops_of
from eprime_dialects.support.context import extensions_of
from eprime_dialects.support.errors import UnsupportedError, UsageError
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
from eprime_passes.sat.from_flat.budget import DEFAULT_THRESHOLD, Budget
from eprime_passes.sat.from_flat.conversion import SatRule, convert
from eprime_passes.sat.from_flat.outline import Outline
from eprime_passes.sat.from_flat.rules import CONSTRAINT_RULES, VARIABLE_RULES, RuleMaker
from eprime_passes.sat.from_flat.rules.aliases import AffineView, IndexAsCell, SharedLiteral
from eprime_passes.sat.from_flat.rules.variables import DirectVariable
from eprime_passes.sat.from_flat.statements import Statement
from eprime_passes.sat.from_flat.survey import Survey
from eprime_passes.sat.from_flat.translation import Translation


@dataclass(frozen=True)
class FlatToSatPass(ModulePass):
    """Variables → literals; constraints → sat.clauses, sat.amo, sat.pb and sat.table.

    A variable gets direct literals, order literals or bits as its constraints need them. A
    constraint whose unary encoding is estimated at over `binary_threshold` clauses is encoded
    in binary; 0 makes that the rule. Without `functional`, auxiliaries may be bounded from one
    side only. The `objective` is "bounded" for a SAT solver and "soft" for a MaxSAT solver.
    A `clause_limit` above 0 stops the pass when it has made more clauses. With `unify`, variables
    that an equation ties together share literals. With `share_gates`, equal gates of the binary
    encodings are made once. With `search`, a model with an objective is encoded for the anytime
    search: that adds up the cost itself, and sat.terms and sat.outline describe the model to it.
    Without `direct`, every variable is read from order literals or from bits.
    Keeps the solution set.
    """

    name = "flat-to-sat"

    binary_threshold: int = DEFAULT_THRESHOLD
    functional: bool = True
    objective: str = "bounded"
    clause_limit: int = 0
    unify: bool = True
    share_gates: bool = True
    search: bool = False
    direct: bool = True

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        if self.objective not in ("bounded", "soft"):
            raise UsageError(f"the objective must be bounded or soft, not '{self.objective}'")
        if self.binary_threshold < 0:
            raise UsageError("the binary threshold cannot be negative")
        added = [cls for cls in extensions_of(ctx).of_kind(Pattern) if self.name == cls.STAGE]
        apply_patterns(ctx, op, [cls() for cls in added if not issubclass(cls, SatRule)])
        added_rules = [cls for cls in added if issubclass(cls, SatRule)]

        block = op.body.block
        # A plug-in's rule for lookups will ask for the literals of the index.
        survey = Survey(op, not any(issubclass(flat.LookupOp, cls.MATCHES) for cls in added_rules))
        problem = Inserter(block).emit(sat.ProblemOp, (), (1,))
        gates = Gates(Cnf(limit=self.clause_limit), self.share_gates)
        state = Translation(block, Budget(self.binary_threshold), self.functional, gates)
        self._translate(ctx, op, survey, state, added_rules)
        problem.set_field("variables", state.cnf.variables)
        # The `sat` ops are those from `problem` on.
        block.split_before(problem)
        op.body.detach_block(block)

    def _translate(
        self,
        ctx: Context,
        module: ModuleOp,
        survey: Survey,
        state: Translation,
        added: Sequence[RuleMaker],
    ) -> None:
        outline = None
        if self.search and any(type(op) is flat.ObjectiveOp for op in survey.statements):
            state.budget.suit_search(survey.constraints)
            outline = Outline(state, ops_of(module))
        aliases = [AffineView(state, self.unify), IndexAsCell(state, survey.cell_indexes)]
        done = set(survey.equations).difference(convert(ctx, module, survey.equations, aliases))
        survey.mark_needs(state)
        if self.unify:
            left = convert(ctx, module, survey.equivalences, [SharedLiteral(state)])
            done |= set(survey.equivalences).difference(left)
        left = (
            list(filterfalse(done.__contains__, survey.constraints)) if done else survey.constraints
        )
        left = convert(ctx, module, left, [cls(state) for cls in (*added, *CONSTRAINT_RULES)])
        if left:
            raise _refusal(left[0])
        soft = self.objective == "soft"
        statements = [Statement(op, state, soft, outline) for op in survey.statements]
        classes = [cls for cls in VARIABLE_RULES if self.direct or cls is not DirectVariable]
        rules = [cls(state) for cls in (*added, *classes)]
        convert(ctx, module, list(state.variables), rules)
        for statement in statements:
            statement.emit(state)
        if outline:
            outline.emit()
        state.flush()
        state.insert_finished()


def _refusal(op: Op) -> UnsupportedError:
    nested = "a reified " if isinstance(op, flat.ReifiableOp) and op.control else ""
    return UnsupportedError(
        f"flat-to-sat cannot encode {nested}{op.name}",
        op.location,
        hint="run unrolled-decompose and unrolled-flatten first",
    )
