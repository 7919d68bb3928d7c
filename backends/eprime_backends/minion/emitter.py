"""The `flat` dialect as a Minion 3 file.

Another pass that wants to run Minion itself, for example to filter domains, calls

    file = minion_file(FlatModel(module))

and finds the text in `file.text` and the name of each flat variable in `file.names`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from eprime_backends.common.dispatch import on
from eprime_backends.common.flat_model import FlatModel, not_native
from eprime_backends.common.readout import Readout
from eprime_backends.minion.arithmetic import Arithmetic
from eprime_backends.minion.global_constraints import GlobalConstraints
from eprime_backends.minion.nesting import Nesting
from eprime_backends.minion.products import Products
from eprime_backends.minion.variables import TRUE, Variables, all_of, any_of
from eprime_dialects import flat
from eprime_dialects.flat import IFF
from eprime_dialects.support.base import Op, Value

_DEEPEST_NESTING = 40


class MinionFile(NamedTuple):
    text: str
    names: dict[Value, str]
    """The name of each `flat.var`, except the fixed ones and Booleans that nesting removed."""
    readout: Readout
    variables: int
    constraints: int


def minion_file(model: FlatModel, bound_vars: bool = True) -> MinionFile:
    """Without `bound_vars`, every integer variable is DISCRETE."""
    return _Emitter(model, bound_vars).file()


class _Emitter:
    def __init__(self, model: FlatModel, bound_vars: bool) -> None:
        self._model = model
        self._names = names = Variables(bound_vars)
        self._lines: list[str] = []
        nesting = Nesting(model.constraints)
        self._alternatives = nesting.alternatives
        self._nestable = nesting.nested
        """Reified constraints that are yet to be written, by the Boolean that controls them."""
        self._roots = nesting.roots
        """Constraints that are yet to be written at the top level."""
        self._depth = 0
        arithmetic, products = Arithmetic(names), Products(names)
        self._globals = globals_ = GlobalConstraints(names)
        self._renderers = dict(
            [
                on(flat.OrOp, lambda op: [any_of(self._literals(op))]),
                on(flat.AndOp, self._literals),
                on(flat.IffOp, self._iff),
                on(flat.LinearOp, arithmetic.linear),
                on(flat.MulOp, products.product),
                on(flat.DivOp, products.quotient),
                on(flat.ModOp, products.remainder),
                on(flat.PowOp, arithmetic.power),
                on(flat.AbsOp, arithmetic.absolute),
                on(flat.MinOp, arithmetic.extreme),
                on(flat.MaxOp, arithmetic.extreme),
                on(flat.ElementOp, globals_.element),
                on(flat.LookupOp, globals_.lookup),
                on(flat.CountOp, globals_.count),
                on(flat.AllDiffOp, globals_.alldiff),
                on(flat.AllDiffExceptOp, globals_.alldiff_except),
                on(flat.GccOp, globals_.gcc),
                on(flat.TableOp, globals_.table),
                on(flat.LexOp, globals_.lex),
            ]
        )

    def file(self) -> MinionFile:
        model, names = self._model, self._names
        for variable in model.variables:
            if variable not in self._nestable:
                names.declare(variable)
        self._post_all()
        self._post_question()

        printed = [*model.cells, *model.reported()]
        # A constant is known without the solver, which may not even be able to hold it.
        columns = ["0" if abs(v.lo) >= 2**30 else names[v] for v in printed]
        search = self._search()
        constraints = names.definitions + self._lines
        lines = [
            *("MINION 3", "**VARIABLES**", *names.declarations),
            *(("**TUPLELIST**", *names.tuple_lists) if names.tuple_lists else ()),
            *("**SEARCH**", f"PRINT [[{','.join(columns)}]]", *search),
            *("**CONSTRAINTS**", *constraints, "**EOF**\n"),
        ]
        return MinionFile(
            "\n".join(lines),
            {variable: names[variable] for variable in model.variables if variable in names},
            Readout.of(model, printed, columns),
            len(names.declarations),
            len(constraints),
        )

    def _search(self) -> list[str]:
        """Minion finds one assignment of the AUX variables for each assignment of the others."""
        model, names = self._model, self._names
        placed: set[str] = set()
        lines = []

        def order(kind: str, candidates: list[str], always: bool = False) -> None:
            variables = dict.fromkeys([name.lstrip("!") for name in candidates])
            new = [name for name in variables if name not in placed and name[0].isalpha()]
            placed.update(new)
            if new or always:
                lines.append(f"VARORDER {kind} [{','.join(new)}]")

        def split(values: Sequence[Value]) -> list[str]:
            return [name for value in values for name in names.splitting(value)]

        heuristic = model.search.heuristic.data.upper() if model.search else "STATIC"
        goal = []
        if aim := model.question.goal:
            goal.append(aim.value)
            lines.append(f"{'MAX' if aim.maximise else 'MIN'}IMISING {names[aim.value]}")
        if model.search:
            is_static = heuristic == "STATIC"
            order(
                heuristic,
                split(model.branching)
                if is_static
                else [names[value] for value in model.branching],
            )
        decided = [*model.order, *goal] if model.levels else model.key
        order("STATIC", split(decided), always=not placed)
        rest = split(model.order)
        rest += [names[variable] for variable in model.variables if variable in names]
        order("AUX", rest + names.auxiliaries)
        return lines

    def _post_all(self) -> None:
        for control, others in self._alternatives.items():
            choices = self._nestable.pop(control), others
            self._lines.append(any_of([self._conjunction(ops) for ops in choices]))
        while self._roots or self._nestable:
            if not self._roots:  # what is left are constraints that control each other in a cycle
                self._unnest(next(reversed(self._nestable)))
            roots, self._roots = self._roots, []
            for op in roots:
                self._post(op)

    def _post_question(self) -> None:
        names, question = self._names, self._model.question
        self._lines += [names.member(value, allowed) for value, allowed in question.limits.items()]
        for key in question.excluded:
            pairs = zip(self._model.key, key, strict=True)
            self._lines.append(any_of([f"w-notliteral({names[x]},{n})" for x, n in pairs]))

    def _unnest(self, control: Value) -> None:
        self._names.declare(control)
        self._roots += self._nestable.pop(control)

    def _post(self, op: Op) -> None:
        if not isinstance(op, flat.ReifiableOp) or op.control is None:
            self._lines += self._holds(op)
            return
        names, control, both_ways = self._names, op.control, op.mode.data == IFF
        if both_ways:
            self._lines.append(f"reify({all_of(self._render(op))},{names[control]})")
        elif type(control.op) is flat.InOp:
            self._lines.append(any_of([names.test(control, False), all_of(self._render(op))]))
        else:
            self._lines += [f"reifyimply({part},{names[control]})" for part in self._render(op)]

    def _holds(self, op: Op) -> list[str]:
        if type(op) is flat.IffOp:
            left, right = op.lhs, op.rhs
            if type(left.op) is not flat.InOp:
                left, right = right, left
            if type(left.op) is flat.InOp:
                return [f"reify({self._names.test(left)},{self._names[right]})"]
        return [constraint for constraint in self._render(op) if constraint != TRUE]

    def _render(self, op: Op) -> list[str]:
        renderer = self._renderers.get(type(op))
        if renderer is None:
            raise not_native(op, "Minion")
        return renderer(op)

    def _literals(self, op: flat.ReifiableOp) -> list[str]:
        return [self._literal(item) for item in op.scope]

    def _literal(self, literal: Value) -> str:
        control = literal.op.operand if type(literal.op) is flat.NotOp else literal
        if control not in self._nestable:
            return self._names.test(literal)
        if self._depth == _DEEPEST_NESTING:
            self._unnest(control)
            return self._names.test(literal)
        ops = self._nestable.pop(control)
        if control is not literal and type(table := ops[0]) is flat.TableOp:
            return all_of(self._globals.table(table, negated=True))
        return self._conjunction(ops)

    def _conjunction(self, ops: list[flat.ReifiableOp]) -> str:
        self._depth += 1
        text = all_of([part for op in ops for part in self._render(op)])
        self._depth -= 1
        return text

    def _iff(self, op: flat.IffOp) -> list[str]:
        return [f"eq({self._names[op.lhs]},{self._names[op.rhs]})"]
