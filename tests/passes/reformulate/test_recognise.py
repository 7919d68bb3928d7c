"""Hand-written global constraints are found, and the solutions stay the same."""

from itertools import combinations
from random import Random

import pytest
from support.unrolled_brute_force import module_of, solutions

import eprime
from eprime_dialects.support.context import CompileContext
from eprime_passes.reformulate.recognise.recognise import RecogniseGlobalsPass


def recognised(domains, constraints):
    """The rules that fire, and the names of the ops that are left."""
    module = module_of(domains, lambda build, *x: build.and_(constraints(build, *x)))
    expected, ctx = solutions(module), CompileContext()
    RecogniseGlobalsPass().apply(ctx, module)
    module.verify()
    assert expected
    assert solutions(module) == expected
    return set(ctx.reporter.fired), [op.name.partition(".")[2] for op in module.body.block.ops]


def apart(build, starts, end):
    """`end(i, j)` is when task j may start, if it follows task i."""
    return [
        build.or_([build.le(end(i, j), starts[j]), build.le(end(j, i), starts[i])])
        for i, j in combinations(range(len(starts)), 2)
    ]


@pytest.mark.parametrize(
    ("extra", "duration", "pairs_left"),
    [
        ([1, 2], lambda i, j, d: i + 1, 0),
        ([1, 2], lambda i, j, d: d if i else 2, 0),
        ([0, 2], lambda i, j, d: 2 if i else d, 2),
        ([1, 2], lambda i, j, d: 1 + ((i, j) == (2, 0)), 1),
    ],
    ids=["constant", "variable", "can be empty", "set-up time"],
)
def test_pairs_of_tasks(extra, duration, pairs_left):
    def constraints(build, d, *starts):
        return apart(build, starts, lambda i, j: build.add([starts[i], duration(i, j, d)]))

    fired, ops = recognised([extra, *[range(7)] * 3], constraints)
    assert "RecogniseDisjunctive" in fired
    assert ops.count("or") == pairs_left


def test_tasks_with_a_variable_for_their_end():
    def constraints(build, a, end_a, b, end_b, d, c, end_c):
        starts, ends = (a, b, c), (end_a, end_b, end_c)
        links = [build.eq(build.add(x), e) for *x, e in zip(starts, (1, 2, d), ends, strict=True)]
        return links + apart(build, starts, lambda i, j: ends[i])

    fired, ops = recognised([*[range(6)] * 4, [1, 2], range(6), range(6)], constraints)
    assert "RecogniseDisjunctive" in fired
    assert "or" not in ops


def test_tasks_that_are_not_all_apart_are_left():
    def constraints(build, *starts):
        return apart(build, starts, lambda i, j: build.add([starts[i], 2]))[1:]

    assert not recognised([range(6)] * 3, constraints)[0]


@pytest.mark.parametrize("seed", range(8))
def test_loads_of_bins(seed):
    draw = Random(seed)
    weights = [2, 3, 4, draw.choice([1, 5])]

    def constraints(build, limit, *items):
        loads = [
            build.sum([(w, build.eq(x, k)) for w, x in zip(weights, items, strict=True)])
            for k in (1, 2, 3)
        ]
        forms = [(build.le, 7), (build.le, limit), (lambda a, b: build.le(b, a), 3)]
        chosen = [(build.eq, limit), draw.choice(forms), draw.choice(forms)]
        pairs = zip(loads, chosen, strict=True)
        return [relate(load, bound) for load, (relate, bound) in pairs][: 2 + seed % 2]

    domains = [range(3, 8), [1, 2, 3], [1, 2, 3], [1, 2, 3], [1, 2, 3][: 2 + (seed < 4)]]
    assert "RecognisePacking" in recognised(domains, constraints)[0]


TASKS = """
letting length = [2, 3, 4, 1]
find start : matrix indexed by [int(1..4)] of int(0..20)
minimising max([start[i] + length[i] | i : int(1..4)])
such that forAll i, j : int(1..4) . i < j ->
    start[i] + length[i] <= start[j] \\/ start[j] + length[j] <= start[i]
"""
SHELVES = """
letting width = [5, 4, 3, 3, 2]
find shelf : matrix indexed by [int(1..5)] of int(0..2)
find longest : int(0..20)
minimising longest
such that forAll k : int(0..2) . (sum i : int(1..5) . width[i] * (shelf[i] = k)) <= longest
"""


@pytest.mark.parametrize(
    ("model", "solver", "native", "best"),
    [
        pytest.param(TASKS, "--cp-sat", "no_overlap", 10, marks=pytest.mark.needs("ortools")),
        pytest.param(SHELVES, "-gecode", "bin_packing", 6, marks=pytest.mark.needs("fzn-gecode")),
    ],
    ids=["tasks", "shelves"],
)
def test_a_solver_gets_its_own_global(model, solver, native, best):
    assert native in eprime.translate(model, flags=solver)
    assert native not in eprime.translate(model, flags=f"{solver} -O1")
    assert eprime.solve(model, flags=solver).objective == best
