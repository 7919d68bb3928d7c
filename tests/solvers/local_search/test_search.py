"""`--local-search` as a user runs it."""

from pathlib import Path

import pytest

import eprime

ROOT = Path(__file__).parents[3]
STRUCTURED = sorted((ROOT / "tests/filecheck/passes/structure").glob("*.eprime"))
HEADER = "language ESSENCE' 1.0\n"
QUEENS = (ROOT / "examples/queens.eprime").read_text()


def solve(model, values=None, flags="", **settings):
    return eprime.solve(model, values or {}, flags=f"--local-search {flags}", **settings)


@pytest.mark.parametrize("path", STRUCTURED, ids=lambda path: path.stem)
def test_it_reaches_the_optimum_of_a_small_model(path):
    text = path.read_text()
    assert solve(text).objective == eprime.solve(text, flags="-sat").objective


def test_it_solves_a_satisfaction_problem_and_counts_its_moves():
    result = solve(QUEENS, {"n": 60})
    assert result.status == "satisfiable"
    assert result.statistics["SolverMovesPerSecond"] > 0


def test_it_claims_no_proof_that_it_lacks():
    pigeons = "find x, y, z : bool such that x != y, y != z, x + z = 1"
    assert solve(HEADER + pigeons, flags="-O0").status == "unknown"
    pair = "find x, y : int(1..9) minimising x + y such that x * y >= 12"
    result = solve(HEADER + pair)
    assert (result.status, result.objective) == ("satisfiable", 7)


def test_an_objective_at_the_end_of_its_range_is_optimal():
    result = solve(HEADER + "find x, y : int(1..9) maximising x such that x != y")
    assert (result.status, result.objective) == ("optimal", 9)


@pytest.mark.parametrize("goal", ["minimising 7 +", "maximising -"])
def test_distinct_cells_of_a_table_give_a_sound_bound(goal):
    model = f"""letting S be domain int(1..5)
    letting gap be [[(i * 7 + j * 3 + i * j) % 11 + 1 | j : S] | i : S]
    find x : matrix indexed by [S] of S
    {goal} (x[1] + sum i, j : S . ((i + 2 * j) % 5) * gap[x[i], x[j]]) such that allDiff(x)"""
    optimum = eprime.solve(HEADER + model, flags="-sat").objective
    bound = solve(HEADER + model).bound
    assert bound <= optimum if "mini" in goal else bound >= optimum


def test_it_starts_from_a_hint():
    needle = "find x, y : int(0..10**6) such that (x * x + y * y * y) % 1000000007 = "
    needle += str((654321**2 + 98765**3) % 1000000007)
    assert solve(HEADER + needle, hint={"x": 654320, "y": 98765}).values["x"] == 654321


def test_a_boolean_chosen_by_an_index_is_a_condition():
    model = """find b : matrix indexed by [int(1..3)] of bool
    find i, j : int(1..3) such that b[i] \\/ j = 1, b[j] != b[i], j > 1"""
    values = solve(HEADER + model).values
    assert list(values["b"])[values["i"] - 1] and not list(values["b"])[values["j"] - 1]


def test_it_refuses_to_list_solutions():
    with pytest.raises(eprime.EprimeError, match="one solution only"):
        list(eprime.solutions(QUEENS, {"n": 6}, flags="--local-search"))


PLUGIN = '''
from dataclasses import dataclass
from xdsl.passes import ModulePass
from eprime.constraints import GlobalConstraint
from eprime.local_search import Neighbourhood, mark
from eprime.rewriting import Builder, unrolled


class Code(GlobalConstraint):
    """The items are the digits of 31415926."""

    name = "code"
    parameters = {"items": "ints"}

    def holds(self, items):
        return not self.violation(items)

    def violation(self, items):
        return sum(item != int(digit) for item, digit in zip(items, "31415926"))

    def decompose(self, site, items):
        raise AssertionError("local search has no need of this")


@dataclass(frozen=True)
class MarkPairs(ModulePass):
    name = "mark-pairs"

    def apply(self, ctx, module):
        named = [op.value for op in module.ops if isinstance(op, unrolled.VarOp)]
        mark(Builder.over(module), "pair", variables=named[-2:])


class Together(Neighbourhood):
    name, structure = "together", "pair"

    def start(self, wanted):
        return [(variable, 0) for variable in self.variables]

    def propose(self, at, allowance):
        return [(variable, 77777) for variable in self.variables]
'''


@pytest.mark.parametrize("flags", ["--local-search", "--portfolio-config --local-search"])
def test_plugins_add_violations_structures_and_moves(tmp_path, flags):
    (tmp_path / "mine.py").write_text(PLUGIN)
    model = """find x : matrix indexed by [int(1..8)] of int(0..9)
    find a, b : int(0..99999)
    such that code(x), (a * b) % 1000003 = (77777 * 77777) % 1000003"""
    flags += f" --plugin {tmp_path / 'mine.py'} --add-pass mark-pairs"
    values = eprime.solve(HEADER + model, flags=flags).values
    assert (list(values["x"]), values["a"]) == ([3, 1, 4, 1, 5, 9, 2, 6], 77777)
