"""A short, seeded run of the hunt. `python tests/generated/hunt.py` is the long one."""

import random

import pytest
from configurations import BACK_ENDS, back_ends, configuration
from hunt import REFUSED, Oracle, hunt, report
from hypothesis import HealthCheck, Phase, given, settings, strategies
from model_expressions import Choices
from model_generator import ModelGenerator, hypothesis_choices, models
from model_trees import shrink

from eprime_frontend.functions import FUNCTIONS


# `report` shrinks a model in far fewer runs of the compiler than Hypothesis would.
@settings(
    max_examples=100,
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


@pytest.mark.parametrize("back_end", BACK_ENDS)
def test_seeded_models_agree_with_brute_force(back_end):
    weight, needs = BACK_ENDS[back_end]
    if back_end not in back_ends():
        pytest.skip(f"{needs} is not installed")
    first = 10_000 * list(BACK_ENDS).index(back_end)
    count = weight * (8 if back_end == "-sat" else 4)
    fault = next(hunt(range(first, first + count), {back_end: 1}), None)
    assert fault is None, fault


def generated(count):
    return (ModelGenerator(random.Random(seed).randrange).model() for seed in range(count))


def test_the_generator_covers_the_functions_of_the_language():
    missing = {f"{name}(" for name in FUNCTIONS} - {"print(", "alldifferent("}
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


def test_shrinking_keeps_what_matters_and_little_else():
    tree = next(tree for tree in generated(100) if "allDiff" in str(tree))
    small = str(shrink(tree, lambda candidate: "allDiff" in str(candidate)))
    assert "allDiff" in small
    assert "find" not in small
    assert len(small) < len(str(tree)) / 2
