"""The passes for solvers that prefer literals keep every solution, with its cost."""

import random

import pytest

import eprime

PASSES = "--add-pass unrolled-tours,unrolled-value-literals"
LEGS = "(sum i : int(1..4) . gap[p[i], p[i + 1]])"
COSTS = {
    "closed": (f"{LEGS} + gap[p[5], p[1]]", "allDiff(p)", True),
    "open": (f"2 * {LEGS} + gap[3, p[1]] - gap[p[5], 2]", "allDiff(p), p[2] != 4", True),
    "from a fixed town": (f"{LEGS} + gap[p[5], p[1]]", "allDiff(p), p[1] = 3", True),
    "one leg reversed": (f"{LEGS} + gap[p[1], p[5]]", "allDiff(p)", False),
    "priced by time": ("sum i : int(1..4) . i * gap[p[i], p[i + 1]]", "allDiff(p)", False),
    "no permutation": (LEGS, "allDiff(p[1..4]), p[1] < p[2], p[2] < p[3]", False),
}


@pytest.mark.parametrize("kind", COSTS)
def test_a_tour_keeps_its_solutions(kind, run_eprime, tmp_path):
    cost, constraints, is_tour = COSTS[kind]
    draw = random.Random(kind)
    gap = [[draw.randrange(9) for _ in range(5)] for _ in range(5)]
    model = f"""letting gap be {gap} find p : matrix indexed by [int(1..5)] of int(1..5)
    find total : int(-20..99) such that total = {cost}, {constraints}"""
    (tmp_path / "m.eprime").write_text(model)
    statistics = run_eprime("m.eprime", "--cp-sat", "--stats").err
    assert ("TourToCircuit fired" in statistics) == is_tour

    def solutions(flags):
        result = eprime.solve(model, flags=f"-sat -S0 -O1 -all-solutions {flags}")
        return sorted((each["p"], each["total"]) for each in result.solutions)

    assert solutions(PASSES) == solutions("") != []


@pytest.mark.needs("ortools")
def test_cp_sat_proves_a_tour_of_towns_on_a_line():
    places = random.Random(1).sample(range(200), 12)
    model = f"""letting at be {places} letting TOWN be domain int(1..12)
    letting gap be [[|at[a] - at[b]| | b : TOWN] | a : TOWN]
    find p : matrix indexed by [TOWN] of TOWN
    minimising sum i : int(1..11) . gap[p[i], p[i + 1]] such that allDiff(p)"""
    result = eprime.solve(model, flags="--cp-sat")
    assert (result.status, result.objective) == ("optimal", max(places) - min(places))
