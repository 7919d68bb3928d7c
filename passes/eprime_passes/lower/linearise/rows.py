"""Writing linear constraints into the IR, with a big-M where one holds only under a condition."""

from __future__ import annotations

from math import gcd

from xdsl.ir import Block, Operation
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import flat
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.relations import EQ, HOLDS, LE, Relation
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter
from eprime_passes.lower.linearise.forms import ONE, Form, total, weighted


class Rows:
    """A condition, `when`, is a form that is 1 where the row must hold, and else at most 0."""

    def __init__(self, block: Block) -> None:
        self.inserter = Inserter(block)

    def move_to(self, op: Operation, rewriter: PatternRewriter) -> None:
        inserter = self.inserter
        inserter.anchor, inserter.location, inserter.rewriter = op, op.location, rewriter

    def move_to_end(self, origin: Op) -> None:
        inserter = self.inserter
        inserter.anchor, inserter.location, inserter.rewriter = None, origin.location, None

    def variable(self, domain: Domain) -> Value:
        return self.inserter.emit(flat.VarOp, (), ("",), domain).value

    def integer(self, lo: int, hi: int) -> Form:
        return Form.of(self.variable(Domain.interval(lo, hi)))

    def binary(self) -> Form:
        return Form.of(self.variable(BOOL))

    def choice(self, count: int) -> list[Form]:
        """So many 0/1 forms, of which exactly one is 1."""
        if count == 1:
            return [ONE]
        if count == 2:
            return [1 - (second := self.binary()), second]
        options = [self.binary() for _ in range(count)]
        self.post(total(options) - 1, EQ)
        return options

    def named(self, form: Form) -> Form:
        """A variable that equals the form."""
        name = self.binary() if (form.lo, form.hi) == (0, 1) else self.integer(form.lo, form.hi)
        self.post(form - name, EQ)
        return name

    def not_positive(self, form: Form, when: Form = ONE) -> None:
        if form.hi <= 0 or when.hi <= 0:
            return
        if form.lo > 0:
            self.post(when, LE)
        elif when.lo > 0:
            self.post(form, LE)
        else:
            self.post(weighted(((1, form), (form.hi, when)), -form.hi), LE)

    def zero(self, form: Form, when: Form = ONE) -> None:
        if when.lo <= 0:
            self.not_positive(form, when)
            self.not_positive(-form, when)
        elif form.lo or form.hi:
            self.post(form, EQ)

    def not_zero(self, form: Form, when: Form = ONE) -> None:
        if form.lo > 0 or form.hi < 0 or when.hi <= 0:
            return
        if form.lo == 0:
            self.not_positive(1 - form, when)
        elif form.hi == 0:
            self.not_positive(form + 1, when)
        else:
            is_above = self.binary()
            self.not_positive(1 - form, when + is_above - 1)
            self.not_positive(form + 1, when - is_above)

    def post(self, form: Form, relation: Relation) -> None:
        """`form <= 0` or `form = 0`, whatever its bounds say, with no common factor."""
        variables, coeffs, bound = tuple(form.terms), tuple(form.terms.values()), -form.constant
        factor = gcd(*coeffs)
        if not factor or (relation == EQ and bound % factor):
            if not factor and (bound >= 0 if relation == LE else bound == 0):
                return
            variables, coeffs, relation, bound = (), (), LE, -1
        elif factor > 1:
            coeffs, bound = tuple([coeff // factor for coeff in coeffs]), bound // factor
        self.inserter.emit(flat.LinearOp, variables, (coeffs, relation, bound, HOLDS))
