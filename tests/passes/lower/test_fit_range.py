"""`flat-fit-range` keeps the solutions, and brings the numbers within the limit."""

import pytest
from support.flat_cases import Model, RandomModel, brute_force, solve
from xdsl.context import Context

from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import UnsupportedError
from eprime_passes.lower.fit_range import FitRangePass
from eprime_solvers.flatzinc.backend import GecodeBackend

LIMIT = 100_000
needs_gecode = pytest.mark.needs("fzn-gecode")


def fit(module):
    FitRangePass(LIMIT).apply(Context(), module)
    module.verify()
    for op in ops_of(module):
        if type(op) is flat.LinearOp:
            sizes = [
                abs(c) * max(x.hi, -x.lo) for c, x in zip(op.coeffs.data, op.scope, strict=True)
            ]
            assert sum(sizes) + abs(op.bound.data) <= LIMIT


def solutions(module, folder):
    answers, _ = solve(GecodeBackend(), module, folder)
    return sorted(tuple(answer.cells) for answer in answers)


def check(module, folder):
    expected = sorted(cells for cells, _ in brute_force(module))
    fit(module)
    assert solutions(module, folder) == expected


def large_sum(seed, relation, mode):
    """A sum whose bound is at, or next to, the total for one assignment."""
    model = RandomModel(f"{seed} {relation} {mode}", far=(40_000, -30_000))
    draw = model.random
    terms = [model.integer() for _ in range(4)]
    scale, factor = draw.choice((9, 10**6, 10**25)), draw.choice((1, 1, 10**9))
    coeffs = tuple(factor * draw.randint(-scale, scale) for _ in terms)
    bound = sum(c * draw.choice(x.domain.values()) for c, x in zip(coeffs, terms, strict=True))
    control = [] if mode == "holds" else [model.literal(constant=False)]
    model.add("linear", terms + control, coeffs, relation, bound + draw.choice((0, 0, -1)), mode)
    return model.find()


@needs_gecode
@pytest.mark.parametrize("relation", ["eq", "ne", "le"])
@pytest.mark.parametrize("mode", ["holds", "implies", "iff"])
def test_large_sums(relation, mode, tmp_path):
    for seed in range(2):
        check(large_sum(seed, relation, mode), tmp_path)


@needs_gecode
def test_large_entries_are_dropped(tmp_path):
    model = Model()
    x, y, z = (model.var(range(4)) for _ in range(3))
    model.add("table", (x, y), Rows([(0, 1), (1, 2), (2**32 + 2, 3), (3, 0)]), "holds")
    model.add("lookup", (y, z), 0, (2, 2**32, 0, 1))
    check(model.find(), tmp_path)


@needs_gecode
def test_a_large_variable_takes_the_bounds_that_constraints_imply(tmp_path):
    model = Model()
    x, y = model.var([3, 400, 10**12]), model.var([2, 5, 10**12])
    product = model.var(Domain.interval(6, 10**24), "")
    model.add("mul", (x, y, product))
    model.add("linear", (product, x), (1, 1), "le", 1500, "holds")
    fit(model.find())
    assert solutions(model.module, tmp_path) == [(3, 2), (3, 5), (400, 2)]


@needs_gecode
def test_a_large_constant_can_still_be_reported(tmp_path):
    model = Model()
    check(model.find(model.var([10**30]), model.var([1, 2])), tmp_path)


def test_a_large_variable_is_refused_by_name():
    model = Model()
    model.var([0, -LIMIT - 1], "M[2,3]")
    with pytest.raises(UnsupportedError, match=r"M\[2,3\] can be -100001.*100000") as caught:
        fit(model.find())
    assert "-or-tools" in caught.value.diagnostic.hint


def test_a_sum_that_cannot_be_split_is_refused():
    model = Model()
    terms = [model.var([0, LIMIT - 1]) for _ in range(3)]
    model.add("linear", terms, (1, 1, -1), "le", 5, "holds")
    with pytest.raises(UnsupportedError, match="this sum can come to 199998"):
        fit(model.find())
