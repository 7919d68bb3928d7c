"""`flat-to-sat` and the default encodings, against brute force."""

import random
from itertools import combinations

import pytest
from support.sat_brute_force import GENERATORS, RandomModel, cells_of, evaluate, models_of, read
from xdsl.context import Context

from eprime_dialects import flat, sat
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import UnsupportedError
from eprime_passes.sat.prepare.aggregate_differences import AggregateDifferencesPass

UNARY, MIXED, BINARY = 10**6, 4, 0
THRESHOLDS = [UNARY, MIXED, BINARY]
ROUNDS = 30


def assert_same_solutions(model, threshold, functional, seed):
    expected = sorted(tuple(solution.values()) for solution in model.solutions())
    model.encode(threshold, functional)
    cells = cells_of(model.module)
    # With functional auxiliaries, a solution has exactly one model.
    models = models_of(model.module, None if functional else cells)
    found = sorted(tuple(read(cell, each) for cell in cells) for each in models)
    assert found == expected, seed


@pytest.mark.parametrize("threshold", THRESHOLDS)
@pytest.mark.parametrize("kind", GENERATORS)
def test_one_constraint(kind, threshold):
    for seed in range(ROUNDS):
        model = RandomModel(random.Random(f"{kind} {threshold} {seed}"), 250)
        GENERATORS[kind](model)
        assert_same_solutions(model, threshold, seed % 2 == 0, seed)


@pytest.mark.parametrize("threshold", THRESHOLDS)
def test_constraints_that_share_variables(threshold):
    for seed in range(10 * ROUNDS):
        rng = random.Random(f"{threshold} {seed}")
        model = RandomModel(rng, 250)
        for kind in rng.choices([*GENERATORS, "view", "view", "equivalence"], k=rng.randint(2, 3)):
            GENERATORS[kind](model)
        assert_same_solutions(model, threshold, seed % 2 == 0, seed)


@pytest.mark.parametrize("objective", ["bounded", "soft"])
@pytest.mark.parametrize("threshold", THRESHOLDS)
def test_the_cost_can_equal_the_objective_and_is_never_below_it(threshold, objective):
    for seed in range(2 * ROUNDS):
        rng = random.Random(seed)
        model = RandomModel(rng, 60)
        GENERATORS[rng.choice(["view", "logic"])](model)
        terms = model.integers(0, 4)
        coeffs = tuple(rng.choice([1, -1, 2, -2, 6, 0]) for _ in terms)
        sign = rng.choice([1, -1])
        model.emit(flat.ObjectiveOp, terms, (coeffs, 5, sign < 0))
        expected = {
            tuple(each.values()): 5
            + sum(map(int.__mul__, coeffs, [evaluate(t, each) for t in terms]))
            for each in model.solutions()
        }
        model.encode(threshold, seed % 2 == 0, objective)
        (op,) = [op for op in ops_of(model.module) if isinstance(op, sat.ObjectiveOp)]
        value, cost = op.numbers.data
        assert all(weight > 0 for weight in cost.weights)
        cells, least = cells_of(model.module), {}
        for each in models_of(model.module, [*cells, value, cost]):
            solution = tuple(read(cell, each) for cell in cells)
            assert read(value, each) == expected[solution], seed
            least[solution] = min(read(cost, each), least.get(solution, 10**9))
            if op.encoding.data == "order":
                reached = [literal in each for literal in cost.literals]
                assert reached == sorted(reached, reverse=True), seed
        assert least == {solution: sign * total for solution, total in expected.items()}, seed


def post_unequal(model, left, right):
    """Each side is a list of (coefficient, variable) and a constant."""
    terms = {}
    for coeff, variable in [*left[0], *[(-coeff, variable) for coeff, variable in right[0]]]:
        terms[variable] = terms.get(variable, 0) + coeff
    terms = {variable: coeff for variable, coeff in terms.items() if coeff}
    coeffs, bound = tuple(terms.values()), right[1] - left[1]

    def test(*values):
        return sum(map(int.__mul__, coeffs, values)) != bound

    model.post(flat.LinearOp, list(terms), test, coeffs=coeffs, relation="ne", bound=bound)


@pytest.mark.parametrize("missing", [0, 0.03, 0.1])
@pytest.mark.parametrize("shape", ["differences", "offsets"])
def test_disequalities_become_an_alldiff(shape, missing):
    for seed in range(2):
        rng = random.Random(seed)
        model = RandomModel(rng)
        if shape == "offsets":
            xs = [model.variable(Domain.interval(0, 2)) for _ in range(7)]
            items = [([(1, x)], k) for k, x in enumerate(xs)]
        else:
            xs = [model.variable(Domain.interval(3 * k - 1, 3 * k + 4)) for k in range(4)]
            items = [([(1, b), (-1, a)], 0) for a, b in combinations(xs, 2)]
            items += [([(1, x)], 2 + seed) for x in xs]
            for pair in (xs[:2], xs[1:3]):
                fields = {"coeffs": (1, -1), "relation": "le", "bound": -1}
                model.post(flat.LinearOp, pair, lambda a, b: a < b, **fields)
        for left, right in combinations(items, 2):
            if rng.random() >= missing:
                post_unequal(model, left, right)
        if not missing:
            AggregateDifferencesPass(UNARY).apply(Context(), model.module)
            gathered = ops_of(model.module)
            sizes = [len(op.args) for op in gathered if isinstance(op, flat.AllDiffOp)]
            assert sizes == [len(items)]
        assert_same_solutions(model, UNARY, True, seed)


@pytest.mark.parametrize("domain", [[(1, 11)], [(-5, 2), (4, 4), (9, 13)], [(1000, 1008)]])
def test_direct_literals_and_bits_agree_without_order_literals(domain):
    model = RandomModel(random.Random(0))
    x = model.variable(Domain(domain))
    rows = Rows((value,) for value in x.domain.values() if value != x.hi - 1)
    model.post(flat.TableOp, [x], lambda value: (value,) in rows, rows=rows)
    y, z = model.variable(Domain.interval(0, 1)), model.variable(Domain.interval(-999, 1111))
    # Too large for a threshold of 8, so it is added in binary.
    fields = {"coeffs": (1, 7, -1), "relation": "eq", "bound": 0}
    model.post(flat.LinearOp, [x, y, z], lambda a, b, c: a + 7 * b == c, **fields)
    assert_same_solutions(model, 8, True, 0)
    assert model.fired["DirectAndBinaryVariable"] == 1


def test_a_reified_global_is_refused():
    model = RandomModel(random.Random(0))
    args = [model.variable(Domain.interval(1, 3)) for _ in range(3)]
    model.emit(flat.AllDiffOp, [*args, model.variable(BOOL)], (flat.IFF,))
    with pytest.raises(UnsupportedError, match=r"a reified flat\.alldiff"):
        model.encode(UNARY, True)
