"""A short, seeded run of the hunt. `python tests/generated/hunt.py` is the long one."""

import random
import zlib

import pytest
from configurations import BACK_ENDS, back_ends, configuration
from hunt import REFUSED, Oracle, hunt, report
from hypothesis import HealthCheck, Phase, given, settings, strategies

from eprime.analysis.generated.choices import Choices
from eprime.analysis.generated.models import FAMILIES, ModelGenerator
from eprime.analysis.generated.shapes import SHAPES
from eprime_frontend.functions import FUNCTIONS

GLOBALS = """allDiff alldifferent_except atleast atmost binPacking circuit cumulative diffn
disjunctive gcc inverse nvalue regular subcircuit table tableshort"""


def hypothesis_choices(draw):
    """A source of choices for `ModelGenerator` or `Choices`, from Hypothesis' `draw`."""
    return lambda count: draw(strategies.integers(0, count - 1))


@strategies.composite
def models(draw):
    return ModelGenerator(hypothesis_choices(draw)).model()


# `report` shrinks a model in far fewer runs of the compiler than Hypothesis would.
@settings(
    max_examples=60,
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
@given(models(), strategies.data())
def test_models_from_hypothesis_agree_with_brute_force(tree, data):
    flags = configuration(Choices(hypothesis_choices(data.draw)), {"-sat": 1})
    disagreement = Oracle(str(tree)).compare(flags)
    assert not disagreement or disagreement.kind == REFUSED, report(tree, flags, disagreement)


def assert_agreement(name, count, weights, **settings):
    first = zlib.crc32(name.encode())
    fault = next(hunt(range(first, first + count), weights, **settings), None)
    assert fault is None, fault


@pytest.mark.parametrize("family", FAMILIES)
def test_seeded_models_of_a_family_agree_with_brute_force(family):
    count = 20 if family in SHAPES or family.startswith("large") else 70
    assert_agreement(family, count, {"-sat": 1}, runs=2, family=family)


@pytest.mark.parametrize("back_end", [flags for flags in BACK_ENDS if flags != "-sat"])
def test_seeded_models_on_a_back_end_agree_with_brute_force(back_end):
    weight, needs = BACK_ENDS[back_end]
    if back_end not in back_ends():
        pytest.skip(f"{needs} is not installed")
    for family in (None, "globals", "functions", "large_weights"):
        assert_agreement(f"{back_end} {family}", 2 * weight, {back_end: 1}, family=family)


def generated(count):
    return (ModelGenerator(random.Random(seed).randrange).model() for seed in range(count))


def test_the_generator_covers_the_functions_of_the_language():
    names = (*FUNCTIONS, *GLOBALS.split())
    missing = {f"{name}(" for name in names} - {"print(", "alldifferent("}
    missing |= {" then ", "letting f(", "letting f be", "{(", "[1..", "[..1]"}
    for tree in generated(1000):
        missing = {call for call in missing if call not in str(tree)}
        if not missing:
            break
    assert not missing


def test_a_lost_and_a_false_solution_are_noticed():
    oracle = Oracle("find x : int(1..3) such that x != 2")
    assert oracle.compare(["-sat", "-S0"]) is None
    oracle.text = "find x : int(1..3) such that x = 1"
    assert oracle.compare(["-sat", "-S0"]).kind == "lost solution"
    oracle.text = "find x : int(1..3) such that x > 0"
    assert oracle.compare(["-sat", "-S0"]).kind == "false solution"
