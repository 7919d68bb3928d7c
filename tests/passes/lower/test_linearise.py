"""`flat-linearise` keeps the solutions and the optimum, and its relaxations are tight."""

import pytest
from support.flat_cases import RandomModel, brute_force, solve, supported
from xdsl.context import Context

import eprime
from eprime.compile.driver import Driver
from eprime.options.settings import parse_options
from eprime_passes.lower.linearise.estimate import estimate
from eprime_passes.lower.linearise.linearise import LinearisePass
from eprime_solvers.mip.backend import MipBackend

KINDS = list(supported(MipBackend.capabilities))


def random_module(seed, kinds, far=()):
    """Some variables are auxiliary, so that only half of a definition may be needed."""
    model = RandomModel(seed, far=far, repeats=0.3)
    for name, mode in kinds:
        model.constrain(name, mode)
    pick = model.random
    shown = [each for each in model.variables if pick.random() < 0.5] or [model.const(0)]
    for variable in model.variables:
        if variable not in shown:
            variable.op.label = type(variable.op.label)("")
    if pick.random() < 0.6:
        terms = [model.integer() for _ in range(2)] + model.variables[-2:]
        model.add("objective", terms, tuple(model.number() for _ in terms), 5, len(shown) > 2)
    return model.find(*shown), len(shown) > 2


def check(module, maximise):
    expected = list(brute_force(module))
    LinearisePass().apply(Context(), module)
    module.verify()
    answers, outcome = solve(MipBackend(), module, None)
    assert outcome.complete
    if expected and expected[0][1]:
        best = (max if maximise else min)(objective for _, objective in expected)
        assert answers[-1].objective == best
        assert (tuple(answers[-1].cells), best) in expected
    else:
        assert sorted(tuple(each.cells) for each in answers) == sorted({x for x, _ in expected})


@pytest.mark.parametrize(("name", "mode"), KINDS)
def test_each_op_against_brute_force(name, mode):
    for seed in range(4):
        check(*random_module(f"{name} {seed}", [(name, mode)], far=(-700, 90) if seed % 2 else ()))


def test_ops_that_feed_each_other():
    for seed, first in enumerate(KINDS):
        check(*random_module(seed, [first, KINDS[7 * seed % len(KINDS)]]))


SITES = """
    letting N be domain int(1..12)
    find open : matrix indexed by [N] of bool
    find server : matrix indexed by [N] of N
    minimising sum i : N . [(i - j) ** 2 | j : N][server[i]]
    such that sum(open) = 3, forall i : N . open[server[i]]
"""
MACHINE = """
    find start : matrix indexed by [int(1..8)] of int(0..500)
    minimising max(start)
    such that disjunctive(start, [11, 22, 33, 44, 55, 66, 77, 88])
"""


def test_a_choice_of_sites_is_the_textbook_program():
    text = eprime.translate(SITES, flags="--mip")
    rows = [line.split()[1:] for line in text.splitlines() if line.startswith(" r")]
    links = [row for row in rows if row[::2] == ["-1", "+1", "<="] and row[-1] == "0"]
    assert (len(links), len(rows)) == (12 * 12, 12 * 12 + 12 + 1)
    assert "x_server" not in text


@pytest.mark.parametrize(("model", "is_tight"), [(SITES, True), (MACHINE, False)])
def test_the_estimate_is_near_the_size(model, is_tight):
    driver = Driver(parse_options(["--mip"]))
    with driver.translating():
        module = driver.load(driver.read_text(model, "model"))
        steps = driver.pipeline(module)
        driver.run_passes(steps[:1], module)
        guess = estimate(module)
        driver.run_passes(steps[1:], module)
    assert guess.is_tight == is_tight
    assert 1 / 5 < guess.nonzeros / driver.target.sizes(module)["MIPNonzeros"] < 5
