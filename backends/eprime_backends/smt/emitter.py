"""From the `unrolled` dialect to SMT-LIB 2."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.common.dispatch import on
from eprime_backends.common.names import Namer
from eprime_backends.emitter import GaveUp
from eprime_backends.smt.bit_vectors import BitVectors, width_of
from eprime_backends.smt.cardinality import counted
from eprime_backends.smt.columns import Columns
from eprime_backends.smt.functions import FUNCTIONS
from eprime_backends.smt.integers import Differences, Integers, LinearIntegers, OutsideLogic
from eprime_backends.smt.script import Script, all_of, any_of, negation
from eprime_backends.smt.theory import Number, Theory, constant
from eprime_dialects import unrolled
from eprime_dialects.semantics.bounds import free_terms
from eprime_dialects.semantics.domain import Domain, classify
from eprime_dialects.semantics.relations import EQ, NE, Subset
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of, users_of
from eprime_dialects.support.errors import UnsupportedError

THEORIES: dict[str, type[Theory]] = {
    "QF_BV": BitVectors,
    "QF_IDL": Differences,
    "QF_LIA": LinearIntegers,
    "QF_NIA": Integers,
}
_CONNECTIVES = frozenset({unrolled.AndOp, unrolled.OrOp, unrolled.NotOp, unrolled.IffOp})
_LONGEST_INLINE = 300
"""A longer formula gets a name even if it is used once, which bounds the depth of all terms."""
_LARGEST_SET = 64
_BATCH = 2000
"""How many ops are translated between two looks at the clock."""
_FALSE, _TRUE = constant(0)._replace(text="false"), constant(1)._replace(text="true")


class Translation:
    """A module as SMT-LIB commands, with the means to ask for more solutions or better ones."""

    def __init__(self, module: ModuleOp, logic: str, expired: Callable[[], bool] = bool) -> None:
        """Raises `GaveUp` if time runs out on the way."""
        self.logic = logic
        self.script = Script()
        self.theory = THEORIES[logic](self.script)
        self.numbers: dict[Value, Number] = {}
        self.levels: Sequence[Value] = ()
        self.maximise = False
        self._namer = Namer()
        self._equalities: dict[Value, dict[int, str]] = {}
        """The name of `x = v` for each value, for the variables that are mostly tested so."""
        self.cells: list[Value] = []
        self._branching: Sequence[Value] | None = None
        self._formulas: dict[type | str, Callable[[Op, list[Number]], str]] = dict(
            [
                on(unrolled.NotOp, lambda _, args: negation(args[0].text)),
                on(unrolled.AndOp, lambda _, args: all_of([arg.text for arg in args])),
                on(unrolled.OrOp, lambda _, args: any_of([arg.text for arg in args])),
                on(unrolled.IffOp, lambda _, args: f"(= {args[0].text} {args[1].text})"),
                on(unrolled.InOp, self._in),
                on(unrolled.CompareOp, self._compare),
                on(unrolled.AllDiffOp, self._distinct),
            ]
        )
        for count, op in enumerate(ops_of(module)):
            if not count % _BATCH and expired():
                raise GaveUp
            try:
                self._translate(op)
            except OutsideLogic as what:
                hint = "Run unrolled-decompose and unrolled-restrict-logic first."
                raise UnsupportedError(
                    f"{logic} cannot express {what}", op.location, hint
                ) from None
        self.key = list(dict.fromkeys(self.cells if self._branching is None else self._branching))
        """Solutions must differ on these."""
        self.columns = self._report()

    def problem(self) -> str:
        """The declarations and assertions."""
        header = f"(set-option :produce-models true)\n(set-logic {self.logic})\n"
        return header + "".join(self.script.commands)

    def test(self, value: Value, lo: int, hi: int) -> str:
        """A formula: a cell, level or part of the key lies in this range."""
        return self.theory.member(self.numbers[value], Domain.interval(lo, hi), value.domain)

    def _translate(self, op: Op) -> None:
        cls, numbers = type(op), self.numbers
        formula = self._formulas.get(cls)
        if formula is not None:
            text = formula(op, [numbers[arg] for arg in op.args])
            use = op.value.first_use
            user = type(use.operation) if use and op.value.has_one_use() else None
            short = user in _CONNECTIVES and len(text) <= _LONGEST_INLINE
            if not (short or user is unrolled.RequireOp):
                text = self.script.define(text)
            numbers[op.value] = Number(text, 0, 1, True)
        elif type(op) is unrolled.RequireOp:
            self.script.require(numbers[op.condition].text)
        elif not op.maybe_value:
            self._note(op)
        elif op.value.lo == op.value.hi:
            value = op.value.lo
            numbers[op.value] = (_FALSE, _TRUE)[value] if value in (0, 1) else constant(value)
        elif type(op) is unrolled.VarOp:
            self._declare(op.value, op.label.data)
        elif cls in FUNCTIONS:
            text = FUNCTIONS[cls](op, self.theory, [numbers[arg] for arg in op.args])
            numbers[op.value] = self.theory.named(text, op.value.lo, op.value.hi)
        else:
            raise OutsideLogic(op.name)

    def _note(self, op: Op) -> None:
        if type(op) is unrolled.FindOp:
            self.cells += op.cells
        elif type(op) is unrolled.ObjectiveOp:
            self.levels, self.maximise = op.terms, op.maximise.data
        elif type(op) is unrolled.SearchOp:
            self._branching = op.items if op.distinct.data else None
        elif type(op) is not unrolled.HintOp:
            raise OutsideLogic(op.name)

    def _declare(self, value: Value, label: str) -> None:
        # No theory or solver has a symbol that begins like this.
        name = self._namer.of_label(label and f"v_{label}")
        theory, lo, hi = self.theory, value.lo, value.hi
        number = self.numbers[value] = Number(name, lo, hi, value.is_bool)
        self.script.declare(name, "Bool" if value.is_bool else theory.sort(lo, hi))
        if not value.is_bool:
            self.script.require(theory.within(number, value.domain, theory.capacity(lo, hi)))
            self._link_tests(value)

    def _link_tests(self, value: Value) -> None:
        """Say that the variable has one of its values, if the model tests for all of them.

        Without this, a solver cannot tell that ruling out all values but one decides that one.
        """
        tests = sum(type(user) is unrolled.InOp for user in users_of(value))
        if 2 < value.domain.size <= tests:
            number, relate, define = self.numbers[value], self.theory.relate, self.script.define
            equalities = self._equalities[value] = {
                each: define(relate(number, EQ, constant(each))) for each in value.domain.values()
            }
            self.script.require(any_of(list(equalities.values())))

    def _in(self, op: unrolled.InOp, args: list[Number]) -> str:
        tested, values = op.operand, op.values.data
        equalities = self._equalities.get(tested)
        if equalities:
            test, value = classify(values, tested.domain)
            if test == EQ:
                return equalities[value]
            if test == NE:
                return f"(not {equalities[value]})"
            if test == Subset.SET and len(equalities) <= _LARGEST_SET:
                # Both forms of the test, so that it rules values out whether it is true or false.
                inside, outside = (
                    any_of([equalities[each] for each in side.values()])
                    for side in (tested.domain.intersect(values), tested.domain.minus(values))
                )
                inside = self.script.define(inside)
                self.script.require(f"(xor {inside} {outside})")
                return inside
        return self.theory.member(args[0], values, tested.domain)

    def _compare(self, op: unrolled.CompareOp, args: list[Number]) -> str:
        terms, fixed = free_terms(op.coeffs.data, args)
        relation, bound = op.relation.data, op.bound.data - fixed
        if all(term.is_bool and abs(coeff) == 1 for coeff, term in terms):
            literals = [term.text if coeff > 0 else negation(term.text) for coeff, term in terms]
            negated = sum(coeff < 0 for coeff, _ in terms)
            formula = counted(self.script, literals, relation, bound + negated)
            if formula:
                return formula
        if relation == NE:
            return negation(self.theory.compare(terms, EQ, bound))
        return self.theory.compare(terms, relation, bound)

    def _distinct(self, op: Op, args: list[Number]) -> str:
        if len(args) < 2:
            return "true"
        lo, hi = min(arg.lo for arg in args), max(arg.hi for arg in args)
        return f"(distinct {' '.join([self.theory.cast(arg, lo, hi) for arg in args])})"

    def _report(self) -> Columns:
        """Give a variable to each value that is read back: not all solvers print other terms."""
        names: list[str] = []
        signs: list[int] = []
        constants: list[int] = []
        places: dict[Value, int] = {}
        wanted = [*self.cells, *self.levels, *self.key]
        for value in sorted(dict.fromkeys(wanted), key=lambda value: value.lo == value.hi):
            places[value] = len(places)
            if value.lo == value.hi:
                constants.append(value.lo)
                continue
            if type(value.op) is not unrolled.VarOp:
                term = self.numbers[value].text
                self._declare(value, "")
                self.script.require(f"(= {self.numbers[value].text} {term})")
            names.append(self.numbers[value].text)
            signed = value.lo < 0 and self.logic == "QF_BV"
            signs.append(1 << width_of(value.lo, value.hi) - 1 if signed else 0)
        cells, levels, key = (
            [places[value] for value in values] for values in (self.cells, self.levels, self.key)
        )
        return Columns(names, signs, constants, cells, levels, key)
