"""The linear form of each `flat` value, with the 0/1 variables that all rules share."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from xdsl.ir import Block

from eprime_dialects import flat
from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Value
from eprime_passes.lower.linearise.forms import Form, any_of, chosen
from eprime_passes.lower.linearise.rows import Rows
from eprime_passes.lower.linearise.survey import Survey, is_two_valued

_MOST_COPIED_TERMS = 8
_MOST_COPIES = 4
"""A form with more terms and more uses than these gets a variable, and is written out once."""


class Part(NamedTuple):
    """A range of a variable's domain, and whether the variable is in it."""

    lo: int
    hi: int
    is_chosen: Form


class LinearModel:
    """A domain is cut into the fewest ranges that decide all tests on it, with a 0/1 variable each.

    That is a variable for each value where an `element` or an `alldiff` needs them, and a single
    one where a wide integer is only tested for `x > 0`.
    """

    def __init__(self, block: Block, survey: Survey) -> None:
        self.rows = Rows(block)
        self.survey = survey
        self._forms: dict[Value, Form] = {}
        self._replaced = {x: Form.number(truth) for x, truth in survey.decided.items()}
        self._parts: dict[Value, list[Part]] = {}
        self._values: dict[Value, dict[int, Form]] = {}

    def form(self, value: Value) -> Form:
        form = self._replaced.get(value) or self._forms.get(value)
        if form is None:
            op = value.op
            if value.lo == value.hi:
                form = Form.number(value.lo)
            elif type(op) is flat.NotOp:
                return 1 - self.form(op.operand)
            elif type(op) is flat.InOp:
                form = self._shared(self._test(op.operand, op.values.data), value)
            else:
                form = Form.of(value)
            self._forms[value] = form
        return form

    def forms(self, values: Sequence[Value]) -> list[Form]:
        return list(map(self.form, values))

    def is_plain(self, value: Value) -> bool:
        """Whether it is a variable that stands for itself."""
        return type(value.op) is flat.VarOp and value not in self._replaced

    def parts(self, value: Value) -> list[Part]:
        """In ascending order. Exactly one is chosen."""
        parts = self._parts.get(value)
        if parts is None:
            lo, hi = value.lo, value.hi
            if is_two_valued(value):
                is_high = self.form(value) - lo
                return [Part(lo, lo, 1 - is_high), Part(hi, hi, is_high)][: hi - lo + 1]
            ranges = self._ranges(value)
            options = zip(ranges, self.rows.choice(len(ranges)), strict=True)
            parts = self._parts[value] = [Part(*span, option) for span, option in options]
        return parts

    def values(self, value: Value) -> dict[int, Form]:
        """Whether it takes each value that the survey has listed, unless it cannot take it."""
        found = self._values.get(value)
        if found is None:
            found = {lo: is_chosen for lo, hi, is_chosen in self.parts(value) if lo == hi}
            self._values[value] = found
        return found

    def equate(self, value: Value, options: Mapping[int, Form]) -> None:
        """The value is the number, from its domain, whose form is 1. Exactly one of them is."""
        is_auxiliary = type(value.op) is flat.VarOp and not value.op.label.data
        self.survey.keeps_domain.add(value)
        if not self.survey.is_encoded(value):
            form = chosen(options.items())
            is_new = is_auxiliary and value not in self._replaced and value not in self._forms
            if is_new and _is_cheap_to_copy(form, value):
                self._replaced[value] = form
            else:
                self.rows.zero(self.form(value) - form)
        elif is_auxiliary and value not in self._parts:
            self._parts[value] = [
                Part(n, n, self._shared(options[n], value)) for n in sorted(options)
            ]
        else:
            self._link(value, options)

    def tie(self, variable: Value) -> None:
        """Relate a variable that is still in use to whatever stands for it in other rows."""
        if variable in self._replaced:
            self.rows.post(Form.of(variable) - self._replaced[variable], EQ)
        elif variable in self._parts or (
            len(variable.domain) > 1 and variable not in self.survey.keeps_domain
        ):
            itself, parts = Form.of(variable), self.parts(variable)
            least = chosen([(part.lo, part.is_chosen) for part in parts])
            if all(part.lo == part.hi for part in parts):
                self.rows.post(itself - least, EQ)
            else:
                self.rows.post(least - itself, LE)
                self.rows.post(itself - chosen([(part.hi, part.is_chosen) for part in parts]), LE)

    def _link(self, variable: Value, options: Mapping[int, Form]) -> None:
        numbers, is_determined = sorted(options), True
        for lo, hi, is_chosen in self.parts(variable):
            inside = numbers[bisect_left(numbers, lo) : bisect_left(numbers, hi + 1)]
            self.rows.zero(is_chosen - any_of([options[number] for number in inside]))
            is_determined &= lo == hi or not inside
        if not is_determined:
            self.rows.zero(self.form(variable) - chosen(options.items()))

    def _ranges(self, variable: Value) -> list[tuple[int, int]]:
        domain, listed = variable.domain, self.survey.listed.get(variable, EMPTY)
        if listed != domain:
            spans = [span for tested in self.survey.tests.get(variable, ()) for span in tested]
            spans += [*domain, *[(number, number) for number in listed.values()]]
            cuts = sorted({cut for lo, hi in spans for cut in (lo, hi + 1)})
            ranges = [(lo, end - 1) for lo, end in pairwise(cuts) if lo in domain]
            # With a few more variables, an equation takes the place of two inequalities.
            if len(ranges) <= 2 or 3 * len(ranges) < 2 * domain.size:
                return ranges
        return [(number, number) for number in domain.values()]

    def _test(self, variable: Value, values: Domain) -> Form:
        parts = self.parts(variable)
        inside = [
            at
            for lo, hi in values
            for at in range(bisect_left(parts, lo, key=_end), bisect_left(parts, hi + 1, key=_end))
        ]
        if 2 * len(inside) <= len(parts):
            return any_of([parts[at].is_chosen for at in inside])
        return 1 - any_of([parts[at].is_chosen for at in sorted({*range(len(parts))} - {*inside})])

    def _shared(self, form: Form, owner: Value) -> Form:
        return form if _is_cheap_to_copy(form, owner) else self.rows.named(form)


def _end(part: Part) -> int:
    return part.hi


def _is_cheap_to_copy(form: Form, owner: Value) -> bool:
    return len(form.terms) <= _MOST_COPIED_TERMS or owner.use_count <= _MOST_COPIES
