"""Solving with HiGHS: hints, news, bounds, limits, and numbers that are too large for it."""

import itertools
import random
import threading
import time

import highspy
import pytest
from support.flat_cases import Model, solve

import eprime
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_solvers.mip.backend import MipBackend
from eprime_solvers.protocol import Answer, News


def pair_in_a_budget():
    model = Model()
    x, y = model.var(range(50)), model.var(range(50))
    model.add("linear", (x, y), (3, 5), "le", 201, "holds")
    model.add("objective", (x, y), (4, 6), 1, True)
    return model.find()


def market_split():
    """Equations that no solver satisfies in hours, with the solution that was planted in them."""
    model, draw = Model(), random.Random(0)
    flags, bonus = [model.var(BOOL) for _ in range(80)], model.var(range(4))
    planted = [draw.randrange(2) for _ in flags]
    for _ in range(9):
        weights = tuple(draw.randrange(100) for _ in flags)
        total = sum(itertools.compress(weights, planted))
        model.add("linear", flags, weights, "eq", total, "holds")
    model.add("objective", (bonus,), (1,), 0, True)
    return model.find(), Answer([*planted, 3], (3,))


def test_bounds_close_in_on_the_optimum():
    bounds = []
    answers, outcome = solve(MipBackend(), pair_in_a_budget(), None, on_bound=bounds.append)
    assert bounds == sorted(set(bounds), reverse=True)
    assert (bounds[-1], answers[-1].objective, outcome.complete) == (261, (261,), True)


def test_another_solver_s_optimum_is_proved_and_not_repeated():
    news = News(Answer([47, 12], (261,)))
    answers, outcome = solve(MipBackend(), pair_in_a_budget(), None, news=lambda: news)
    assert (answers, outcome.complete, outcome.bound) == ([], True, 261)


def test_a_solution_that_comes_during_the_search_is_taken():
    module, planted = market_split()
    news = itertools.chain([News()] * 4, itertools.repeat(News(planted)))
    deadline = time.monotonic() + 60
    answers, outcome = solve(MipBackend(), module, None, news=news.__next__, deadline=deadline)
    assert (answers, outcome.complete) == ([], True)


def test_a_partial_hint_is_completed():
    module, planted = market_split()
    hint = [None, None, *planted.cells[2:-1], None]
    answers, outcome = solve(MipBackend(), module, None, hint=hint, deadline=time.monotonic() + 60)
    assert (answers[-1], outcome.complete) == (planted, True)


def test_a_hint_that_breaks_the_model_only_gives_a_warning():
    warnings = []
    answers, _ = solve(MipBackend(), pair_in_a_budget(), None, hint=[49, 49], warn=warnings.append)
    assert answers[-1].objective == (261,) and "hint" in warnings[0]


def test_a_search_that_is_stopped_proves_nothing():
    stop = threading.Event()
    answers, outcome = solve(
        MipBackend(), market_split()[0], None, stop=stop, on_bound=lambda _: stop.set()
    )
    assert (answers, outcome.complete, outcome.timed_out) == ([], False, True)


@pytest.mark.parametrize("option", ["time_limit=0.05", "--mip_max_nodes 1"])
def test_a_limit_in_the_solver_options_proves_nothing(option):
    _, outcome = solve(MipBackend(), market_split()[0], None, solver_options=option.split())
    assert (outcome.complete, outcome.timed_out) == (False, True)


@pytest.mark.parametrize("option", ["no_such=1", "time_limit=soon", "objective_bound=3"])
def test_a_bad_solver_option_is_refused_by_name(option):
    with pytest.raises(eprime.UsageError, match=option.partition("=")[0]):
        solve(MipBackend(), pair_in_a_budget(), None, solver_options=[option])


def test_seeds_and_threads_need_not_be_those_of_an_earlier_run():
    theirs = highspy.Highs()
    theirs.silent()
    theirs.setOptionValue("threads", 3)
    theirs.addIntegral(0, 5, 1)
    theirs.run()
    for seed, threads in ((-5, 2), (2**40, 1)):
        answers, _ = solve(MipBackend(seed), pair_in_a_budget(), None, threads=threads)
        assert answers[-1].objective == (261,)
    theirs.resetGlobalScheduler(True)


def test_every_solution_over_a_wide_domain():
    model = Model()
    x, y = model.var(Domain.interval(0, 10**6)), model.var(Domain.interval(-3, 3))
    model.add("linear", (x, y), (1, -100_000), "eq", 500_001, "holds")
    answers, outcome = solve(MipBackend(), model.find(), None)
    expected = [[500_001 + 100_000 * y, y] for y in range(-3, 4)]
    assert (sorted(answer.cells for answer in answers), outcome.complete) == (expected, True)


def test_each_improvement_has_its_true_objective():
    model = """
        find x : matrix indexed by [int(1..6)] of int(0..200)
        minimising [max(x), sum i : int(1..6) . |x[i] - 50|]
        such that disjunctive(x, [9, 14, 11, 20, 7, 16])
    """
    result = eprime.solve(model, flags="--mip --check all")
    assert (result.status, result.objective) == (
        "optimal",
        eprime.solve(model, flags="-sat").objective,
    )


LARGE = """
    find x, y : int(0..{most}) {goal}
    such that x > y + 5 \\/ y > x + 5, 3 * x + 7 * y = {most} + 1, x % 1000 = 7
"""


@pytest.mark.parametrize("most", [10**8, 10**17])
def test_sat_takes_over_where_numbers_are_too_large(most):
    with pytest.warns(eprime.EprimeWarning, match="too large for proofs in floating point"):
        result = eprime.solve(LARGE.format(most=most, goal="minimising x"), flags="--mip")
    least = next(x for x in range(7, 10**5, 1000) if (most + 1 - 3 * x) % 7 == 0)
    assert (result.status, result.objective) == ("optimal", least)


def test_the_back_end_gives_no_bound_where_numbers_are_too_large():
    model = Model()
    x, y = model.var(range(50)), model.var(range(50))
    model.add("linear", (x, y), (30_000_001, 50_000_000), "le", 2_010_000_049, "holds")
    model.add("objective", (x, y), (4, 6), 1, True)
    answers, outcome = solve(MipBackend(), model.find(), None)
    assert answers and (outcome.complete, outcome.bound) == (False, None)
    assert "50000000" in outcome.doubt
