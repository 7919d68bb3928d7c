"""`--relax`: the plan that breaks the fewest constraints."""

import json
import random
from decimal import Decimal
from pathlib import Path

import pytest

import eprime
from eprime.analysis.generated.models import PARAMETERS, ModelGenerator, evaluator_of

SHOP = """\
letting ITEM be new type enum {Bread, Buns, Cake}
letting ordered be [4, 3, 2; ITEM]
letting flour be [0.5, 0.25, 1; ITEM]
find bake : matrix indexed by [ITEM] of int(0..6)
maximising bake[Buns]
such that
    $ orders are met
    forAll i : ITEM . bake[i] >= ordered[i],
    $ flour in store
    (sum i : ITEM . flour[i] * bake[i]) <= 4.5,
    $ orders of buns are even
    bake[Buns] % 2 = 0 \\/ bake[Buns] = 3
"""


def relaxed(model, relax=True, *arguments):
    return eprime.solve(model, *arguments, relax=relax, sat=True)


def test_the_plan_is_not_a_solution():
    result = relaxed(SHOP)
    assert (result.status, result.solutions, result.objective) == ("unsatisfiable", [], None)
    assert result.plan["bake"] == {"Bread": 4, "Buns": 3, "Cake": 2} and result.plan.objective == 3
    ((comment, amount),) = [(each.comment, each.amount) for each in result.broken]
    assert (comment, amount) == ("flour in store", Decimal("0.25"))
    with pytest.raises(KeyError, match="plan"):
        result["bake"]


@pytest.mark.parametrize("which", ["orders are", 8, ["ARE MET", 12]])
def test_only_the_named_constraints_give(which):
    result = relaxed(SHOP, which)
    (broken,) = result.broken
    assert (broken.line, broken.values, broken.amount) == (8, {"i": "Cake"}, 1)
    assert broken.data == {"ordered[Cake]": 2}
    assert result.plan.objective == 6  # The model's objective settles the rest.


def test_there_is_no_plan_if_the_others_conflict():
    result = relaxed(SHOP, "even")
    assert (result.status, result.plan, list(result.broken)) == ("unsatisfiable", None, [])


def test_a_name_that_fits_no_constraint_lists_the_choices():
    with pytest.raises(eprime.UsageError, match="'sugar'") as caught:
        relaxed(SHOP, "sugar")
    assert "10 flour in store" in caught.value.diagnostic.hint


def test_a_plan_that_breaks_nothing_is_a_solution():
    result = relaxed(SHOP.replace("4.5", "5"))
    assert (result.status, result.objective, list(result.broken)) == ("optimal", 4, [])


def test_guards_and_undefined_domains():
    model = """letting last be [2, 3] find x : int(0..9) such that
        forAll i : int(1..3) . i != 2 -> (forAll j : int(1..last[i]) . x >= 4 * j + 3),
        x = 0 -> x = 1, x != 7 /\\ x != 8"""
    found = [(each.values, each.amount) for each in relaxed(model).broken]
    assert found == [({"i": 1, "j": 2}, 2), ({"i": 3}, None)]


def test_generated_models_break_nothing_exactly_if_they_have_a_solution():
    for seed in range(12):
        text = str(ModelGenerator(random.Random(seed).randrange).model())
        evaluator, result = evaluator_of(text), relaxed(text, True, PARAMETERS)
        assert bool(result.solutions) == any(True for _ in evaluator.solutions()), text


@pytest.fixture
def shop(run_eprime):
    Path("m.eprime").write_text(SHOP)
    return lambda *flags: run_eprime("m.eprime", "--mip", *flags)


def test_the_command_prints_the_plan_and_saves_no_solution(shop):
    done = shop("--relax-only", "are met", "-out-prefix", "m", "--tables", "t", "--html", "m.html")
    assert "orders are met (line 8), with i = Cake: missed by 1" in done.out
    assert "\nBroken: 1\nObjective: 6\nStatus: unsatisfiable\n" in done.out
    assert not list(Path().glob("*.solution*")) and "Cake,1" in Path("t/bake.csv").read_text()
    assert "not a solution" in Path("m.html").read_text()
    assert "SolverSatisfiable:0" in Path("m.info").read_text()


def test_json_has_a_plan_and_no_solution(shop):
    plan, result = map(json.loads, shop("--relax", "--json").out.splitlines())
    assert (plan["type"], plan["broken"][0]["amount"]) == ("plan", 0.25)
    assert (result["status"], result["statistics"]["Broken"]) == ("unsatisfiable", 1)


@pytest.mark.parametrize("flags", ["-all-solutions", "-out-solution s", "--explain", "--pareto"])
def test_flags_about_solutions_are_refused(shop, flags):
    done = shop("--relax", *flags.split())
    assert done.status == 1 and "--relax" in done.err
