"""Large expressions are bounded by their context, with the same solutions as before."""

import random

import pytest
from support.unrolled_brute_force import module_of, solutions
from xdsl.context import Context

import eprime
from eprime_dialects.support.errors import LimitError, UnsupportedError
from eprime_passes.lower.bound_expressions.bound_expressions import BoundExpressionsPass

LIMIT = 200


def expression(draw, build, variables, depth):
    if not depth:
        return draw.choice([*variables, *variables, draw.randint(-9, 9)])
    a, b = (expression(draw, build, variables, draw.randrange(depth)) for _ in range(2))
    x, y = draw.choice(variables), draw.choice(variables)
    return draw.choice(
        [
            lambda: build.product([a, b, x]),
            lambda: build.product([a, a, b]),
            lambda: build.pow(a, y),
            lambda: build.pow(x, y),
            lambda: build.sum([(draw.randint(-3, 3), a), (1, b)], draw.randint(-5, 5)),
            lambda: build.div(a, x),
            lambda: build.mod(a, x),
            lambda: build.abs(a),
            lambda: build.min([a, b]),
            lambda: build.max([a, b]),
            lambda: build.element(x, 1, [a, b, 5000]),
            lambda: build.element(x, 0, [-7000, 3, 12, 5000]),
        ]
    )()


def random_module(seed):
    draw = random.Random(seed)
    lows = [draw.choice((-4, 0, 0, 1, 2)) for _ in range(3)]
    domains = [{*range(low, low + 4), draw.choice((7, 9, 12, -9))} for low in lows]

    def constraint(build, *variables):
        pool = [expression(draw, build, variables, draw.randint(1, 3)) for _ in range(2)]
        tests = [
            draw.choice((build.eq, build.ne, build.le, build.le))(
                *draw.sample([draw.choice(pool), draw.choice([*pool, *variables, 8, 64, -27])], 2)
            )
            for _ in range(2)
        ]
        return draw.choice((build.and_, build.and_, build.or_))(tests)

    return module_of(domains, constraint, draw.choice(("plain", "plain", "negated", "reified")))


@pytest.mark.parametrize("max_int", [LIMIT, 0])
def test_random_expressions_keep_their_solutions(max_int):
    changed = 0
    for seed in range(100):
        module = random_module(seed)
        expected, size = solutions(module), len(module.body.block.ops)
        BoundExpressionsPass(max_int).apply(Context(), module)
        module.verify()
        assert solutions(module) == expected, seed
        changed += len(module.body.block.ops) != size
    assert changed >= 3


def count(model, flags):
    return len(eprime.solve(model, flags=f"{flags} -all-solutions").solutions)


SOLVERS = [
    "-sat",
    pytest.param("-gecode", marks=pytest.mark.needs("fzn-gecode")),
    pytest.param("-minion", marks=pytest.mark.needs("minion")),
]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("find x, y : int(1..600) such that x ** y = 729", 3),
        ("find x : int(-9..9) find y : int(0..9999) such that x ** y = 64 \\/ x ** y = -27", 6),
        ("find x, y : int(2..900) such that x ** y + y ** x <= 17", 3),
        ("find x, y : int(2..900) such that !(x ** y > 9)", 3),
        ("find x, y : int(2..30) such that (x ** y > 8) = (x + y = 60)", 3),
    ],
)
def test_a_power_is_bounded_by_its_context(model, expected, solver):
    assert count(model, f"{solver} -O0") == expected


@pytest.mark.needs("fzn-gecode")
@pytest.mark.parametrize("level", ["-O0", "-O2"])
@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("find x, y, z : int(1..10**12) such that x * y * z = 6", 9),
        ("find x, y, z : int(1..2 * 10**9) such that x + y + z = 4 \\/ x + y + z <= 3", 4),
        ("find x, y : int(1..10**6) such that x * y = 100003 \\/ x * y < 2", 3),
        ("find a, b, c : int(0, 2, 10**6) such that a * b * c <= 8", 20),
        ("find x, y : int(1..200000) such that x * y = 2 * 10**10", 6),
    ],
)
def test_products_and_sums_fit_a_narrow_solver(model, expected, level):
    assert count(model, f"-gecode {level}") == expected


def test_an_objective_is_bounded_by_a_constraint_on_it():
    model = "find x, y : int(2..700) maximising x ** y such that x ** y < 1000"
    assert eprime.solve(model, flags="-sat").objective == 961


def test_what_nothing_bounds_is_refused_by_name():
    with pytest.raises(LimitError, match=r"y \*\* x can have more than 4000 bits"):
        eprime.translate("find x, y : int(2..700) such that x ** y > y ** x", flags="-sat")
    with pytest.raises(UnsupportedError, match=r"the expression x \* y can be 1000000000000"):
        eprime.translate("find x, y : int(1..10**6) maximising x * y such that", flags="-gecode")


@pytest.mark.parametrize("solver", SOLVERS[1:])
def test_levels_that_do_not_fit_in_one_number_are_optimised_in_turn(solver):
    model = """find a, b, c : int(0..9000) minimising [a, b, c]
    such that a >= 7, a + b >= 8000, b + c >= 8500"""
    assert list(eprime.solve(model, flags=solver).objective) == [7, 7993, 507]
