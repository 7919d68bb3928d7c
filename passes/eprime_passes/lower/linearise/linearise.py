"""The pass that leaves only variables over intervals, and linear rows."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import flat
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of, remove
from eprime_dialects.support.errors import UnsupportedError
from eprime_passes.lower.linearise import functions, logic, permutations, tables
from eprime_passes.lower.linearise.forms import Form, weighted
from eprime_passes.lower.linearise.model import LinearModel
from eprime_passes.lower.linearise.rule import Linearisation
from eprime_passes.lower.linearise.survey import Survey
from eprime_passes.rewriting.patterns import apply_patterns, check_dialect

_Statement = flat.FindOp | flat.SearchOp


class LineariseObjective(Linearisation[flat.ObjectiveOp]):
    """minimise 3*(x = 2) + y  →  minimise 3*[x = 2] + y."""

    def applies_to(self, op: flat.ObjectiveOp) -> bool:
        return not all(map(self.model.is_plain, op.terms))

    def post(self, op: flat.ObjectiveOp) -> None:
        terms = zip(op.coeffs.data, self.model.forms(op.terms), strict=True)
        form = weighted(terms, op.constant.data)
        data = tuple(form.terms.values()), form.constant, op.maximise.data
        self.rows.inserter.emit(flat.ObjectiveOp, tuple(form.terms), data)


class NameLiterals(Linearisation[_Statement]):
    """find(not p)  →  find(q), q = 1 - p."""

    def applies_to(self, op: _Statement) -> bool:
        return any(arg.op.args for arg in op.args)

    def post(self, op: _Statement) -> None:
        args = [self._variable_for(arg) if arg.op.args else arg for arg in op.args]
        self.rows.inserter.emit_with(type(op), args, op.properties.copy())

    def _variable_for(self, literal: Value) -> Value:
        variable = self.rows.variable(BOOL)
        self.rows.post(Form.of(variable) - self.model.form(literal), EQ)
        return variable


RULES = (
    *(tables.LineariseTable, tables.LineariseLookup, tables.TabulateFunction),
    *(logic.LineariseOr, logic.LineariseAnd, logic.LineariseIff),
    *(logic.CompareByValue, logic.LineariseComparison),
    *(functions.LineariseElement, functions.LineariseExtremum, functions.LineariseAbs),
    *(functions.SquareBySecants, functions.LineariseProduct),
    *(permutations.LineariseAllDiff, permutations.LineariseCircuit),
    *(LineariseObjective, NameLiterals),
)
_LINEAR = frozenset(
    {flat.VarOp, flat.ConstOp, flat.LinearOp, flat.FindOp, flat.ObjectiveOp, flat.SearchOp}
)


@dataclass(frozen=True)
class LinearisePass(ModulePass):
    """Write every constraint as linear equations and inequalities over integers with no gaps.

    open[x]  →  b1 + b2 + b3 = 1, b1 <= open[1], b2 <= open[2], b3 <= open[3], x = 1 + b2 + 2*b3

    It takes the connectives, comparisons, products, `abs`, `min`, `max`, `element` and `lookup`,
    and at the top level `table`, `alldiff` and `circuit`. Keeps the solution set and the optimum.
    The new variables are not functions of the old, and short of an optimum they can make the
    objective look worse than it is.
    """

    name = "flat-linearise"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_dialect(op, "flat", self.name)
        ops = ops_of(op)
        variables = [each.value for each in ops if type(each) is flat.VarOp]
        model = LinearModel(op.body.block, Survey(ops))
        apply_patterns(ctx, op, [rule(model) for rule in RULES], ops)
        for each in reversed(ops):
            if each.parent is None:
                continue
            if each.maybe_value and not each.value.use_count and type(each) is not flat.VarOp:
                remove(each)
            elif type(each) not in _LINEAR:
                what = f"{'reified ' if getattr(each, 'control', None) else ''}{each.name}"
                hint = "run unrolled-decompose first, and unrolled-flatten without a goal"
                raise UnsupportedError(f"{self.name} has no rule for {what}", each.location, hint)
        self._finish(model, variables)

    def _finish(self, model: LinearModel, variables: list[Value]) -> None:
        """Drop the variables that their 0/1 forms have replaced everywhere, and tie the rest."""
        untied = variables
        # Tying one variable can bring another back into use.
        while used := [variable for variable in untied if variable.use_count]:
            untied = [variable for variable in untied if not variable.use_count]
            for variable in used:
                model.rows.move_to_end(variable.op)
                model.tie(variable)
                if len(variable.domain) > 1:
                    interval = Domain.interval(variable.lo, variable.hi)
                    variable.retype(model.rows.inserter.type_of(interval))
        for variable in untied:
            remove(variable.op)
