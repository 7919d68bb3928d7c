"""The clauses that make the literals of a variable agree on one value.

These rules run last, when it is known which literals the constraints have used. Each completes
one representation, and ties all other literals to it.
"""

from __future__ import annotations

from abc import abstractmethod
from functools import lru_cache
from itertools import pairwise
from operator import sub

from eprime_dialects import flat
from eprime_dialects.cnf.adders import post_at_least, post_at_most
from eprime_dialects.cnf.clauses import negated
from eprime_dialects.sat import TRUE, Number, NumberEncoding
from eprime_dialects.semantics.domain import Domain
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.integers import Variable, weights_above_least
from eprime_passes.sat.from_flat.translation import Translation

_LARGEST_SPARSE_LADDER = 256
"""A variable with more values, few of whose literals are used, is held in binary."""


class _VariableRule(SatRule[flat.VarOp]):
    @abstractmethod
    def complete(self, variable: Variable, state: Translation) -> Number | None:
        """Add the clauses and say how the value is read from a model, or decline with None."""

    def translate(self, op: flat.VarOp, state: Translation) -> bool:
        variable = state.variables.get(op)
        if variable is None:
            return False
        variable.reading = self.complete(variable, state)
        if variable.reading is None:
            return False
        variable.drop_literals()
        return True


class BinaryVariable(_VariableRule):
    """x in D  →  bits that are kept within D. For a large domain with few tested values."""

    def complete(self, variable: Variable, state: Translation) -> Number | None:
        if not _is_binary(state, variable):
            return None
        return _around_word(state, variable)


class DirectVariable(_VariableRule):
    """x in D  →  exactly one of [x = v], for v in D. For one that is only tested for equality."""

    def complete(self, variable: Variable, state: Translation) -> Number | None:
        if variable.order_literals or variable.word is not None:
            return None
        if len(variable.equal_literals) < 3 or 3 * len(variable.equal_literals) < variable.size:
            return None
        direct = variable.direct()
        state.post_amo(direct, exact=True)
        return Number(
            variable.lo,
            weights_above_least(variable.domain, 1),
            tuple(direct[1:]),
            NumberEncoding.DIRECT,
        )


class DirectAndBinaryVariable(_VariableRule):
    """x in D  →  some [x = v]; each implies a row and a column of a grid, and those imply bits.

    For a variable with direct literals and bits, but no order literal. The low half of the bits
    numbers the columns and the high half the rows, so two values cannot both be true.
    """

    def complete(self, variable: Variable, state: Translation) -> Number | None:
        if variable.word is None or variable.has_few_values:
            return None
        if variable.order_literals or 3 * len(variable.equal_literals) < variable.size:
            return None
        cnf, word, direct = state.cnf, variable.word, variable.direct()
        cnf.add(*direct)
        half = len(word) // 2
        for shift, bits in ((0, word[:half]), (half, word[half:])):
            lines: dict[int, list[int]] = {}
            for value, literal in zip(variable.values, direct, strict=True):
                digits = (value - variable.offset) >> shift & ((1 << len(bits)) - 1)
                lines.setdefault(digits, []).append(literal)
            for digits, members in lines.items():
                line = cnf.fresh()
                cnf.add_each(negated(members), line)
                cnf.add(-line, *members)
                state.gates.post_all(_pattern(bits, digits), line, -line)
        return _number_of(variable.offset, word)


def _pattern(word: list[int], digits: int) -> list[int]:
    """The literals that are all true when the word has this value."""
    return [bit if digits >> place & 1 else -bit for place, bit in enumerate(word)]


def _number_of(offset: int, word: list[int]) -> Number:
    weights = tuple([1 << place for place in range(len(word))])
    return Number(offset, weights, tuple(word), NumberEncoding.BINARY)


class OrderVariable(_VariableRule):
    """x in D  →  [x >= v + 1] -> [x >= v], and [x = v] <-> [x >= v] and not [x >= v + 1]."""

    def complete(self, variable: Variable, state: Translation) -> Number | None:
        return _around_ladder(state, variable)


def _is_binary(state: Translation, variable: Variable) -> bool:
    threshold = state.budget.threshold
    if not threshold:
        return True
    if variable.has_few_values:
        return False
    used = len(variable.equal_literals) + len(variable.order_literals) + len(variable.domain)
    if variable.word is None and variable.size <= min(_LARGEST_SPARSE_LADDER, threshold):
        return False
    return used * variable.width < variable.size or (variable.size > max(threshold, 2 * used))


def _around_ladder(state: Translation, variable: Variable) -> Number:
    cnf = state.cnf
    values, reached = variable.values, variable.reached()
    cnf.add_each(negated(reached[2:]), reached[1:-1])
    known = variable.equal_literals
    if len(known) > 2:
        places = [k for k in range(1, len(values) - 1) if values[k] in known]
        clauses: list[int] = []
        for k in places:
            equal, here, beyond = known[values[k]], reached[k], reached[k + 1]
            clauses += (-equal, here, 0, -equal, -beyond, 0, equal, -here, beyond, 0)
        cnf.extend(clauses)
    if variable.word is not None and not variable.has_few_values:
        for bit, derived in zip(variable.word, variable.word_from_ladder(), strict=True):
            state.gates.post_same(bit, derived)
    return Number(variable.lo, _steps(variable.domain), tuple(reached[1:]), NumberEncoding.ORDER)


@lru_cache(maxsize=256)
def _steps(domain: Domain) -> tuple[int, ...]:
    values = domain.values()
    return tuple(map(sub, values[1:], values))


def _around_word(state: Translation, variable: Variable) -> Number:
    cnf = state.cnf
    variable.bits()
    word, offset = variable.word, variable.offset
    assert word is not None
    post_at_least(cnf, word, variable.lo - offset)
    post_at_most(cnf, word, variable.hi - offset)
    # A true order literal bounds the word from below, and a false one from above. Each gap in
    # the domain gets such a literal, whose two bounds leave the gap out.
    before_gap = {after[0]: before[1] for before, after in pairwise(variable.domain)}
    previous = TRUE
    for value in sorted({*before_gap, *variable.order_literals}):
        literal = variable.at_least(value)
        post_at_least(cnf, word, value - offset, literal)
        post_at_most(cnf, word, before_gap.get(value, value - 1) - offset, -literal)
        cnf.add(-literal, previous)
        previous = literal
    for value, literal in variable.equal_literals.items():
        state.gates.post_all(_pattern(word, value - offset), literal, -literal)
    return _number_of(offset, word)
