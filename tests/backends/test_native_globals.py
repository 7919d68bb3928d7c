"""The globals that some solvers have natively give the same solutions as their decompositions."""

import os
import random

import pytest

import eprime
from eprime_solvers import all_backends

PROGRAMS = {
    "gecode": "fzn-gecode",
    "chuffed": "fzn-chuffed",
    "minizinc": "minizinc",
    "cp-sat": "ortools",
}
CALLS = {
    "nvalue": "nvalue(_, [_, _, _])",
    "regular": "regular([_, _, _], [[1, 2, 0], [3, 0, 1], [2, 2, 3]], 1, [1, 3])",
    "bin_packing": "binPacking([_, _], [_, _, _], [1, 2, 0])",
    "subcircuit": "subcircuit([_, _, _, _])",
    "diffn": "diffn([_, _], [_, _], [2, e], [e, 1])",
    "disjunctive": "disjunctive([_, _, _], [1, e - 1, 2])",
}
ROUNDS = int(os.environ.get("GLOBAL_ROUNDS", "1"))


def solutions(model, flags):
    result = eprime.solve(model, flags=f"{flags} -S0 -O0 -all-solutions")
    return sorted([each[name] for name in "abcde"] for each in result.solutions)


def random_model(call, draw):
    """Operands are now and then repeated or constant, and domains hold values that do not fit."""
    finds = [f"find {x} : int({str(draw.sample(range(5), 4))[1:-1]})" for x in "abcd"]
    names = [*"abcd", *draw.sample("abcd12", 2)]
    for name in draw.sample(names, call.count("_")):
        call = call.replace("_", name, 1)
    return " ".join([*finds, f"find e : int(1..2) such that {call}"])


@pytest.mark.parametrize(
    ("backend", "name"),
    [
        pytest.param(backend, name, marks=pytest.mark.needs(program))
        for backend, program in PROGRAMS.items()
        for name in CALLS
        if name in all_backends()[backend]()().capabilities.native
    ],
)
def test_a_native_global(backend, name):
    draw, telling = random.Random(name), 0
    while telling < ROUNDS:
        model = random_model(CALLS[name], draw)
        expected = solutions(model, "-sat")
        assert solutions(model, f"-{backend}") == expected, model
        telling += bool(expected)
