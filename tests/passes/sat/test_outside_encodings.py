"""Encodings and rules that plug-ins add, through a real solver."""

from itertools import product
from pathlib import Path

import pytest

import eprime

pytestmark = pytest.mark.installed

SORTER = Path(__file__).parents[3] / "examples/plugin/sorting_network.py"


def solutions(model, plugin, flags=""):
    result = eprime.solve(model, flags=f"-sat -S0 -all-solutions --plugin {plugin} {flags}")
    return sorted(tuple(each.values()) for each in result.solutions), result


@pytest.mark.parametrize("flags", ["", "-amo-detect", "-sat-polarity"])
def test_the_sorting_network_keeps_the_solutions(flags):
    model = """
    find x, y : int(-1..1, 3) find m : int(1..3) find a, b, c : bool
    such that c = (x + 2*y - 3*a = 1), b -> x - y + m <= 2, a -> y - x + m <= 2,
        3*(m = 1) + 2*(m = 2) + 2*a + b + 4*c <= 6
    """
    values = (-1, 0, 1, 3)
    expected = [
        (x, y, m, a, b, c)
        for x, y, m, a, b, c in product(values, values, (1, 2, 3), *[(0, 1)] * 3)
        if c == (x + 2 * y - 3 * a == 1)
        and (not b or x - y + m <= 2)
        and (not a or y - x + m <= 2)
        and (3, 2, 0)[m - 1] + 2 * a + b + 4 * c <= 6
    ]
    found, sorted_ = solutions(model, SORTER, f"--sat-pb sorter --sat-sum sorter {flags}")
    assert found == expected
    default = solutions(model, SORTER, flags)[1]
    assert sorted_.statistics["SATVars"] > default.statistics["SATVars"]


@pytest.mark.parametrize(("cached", "calls"), [(True, 2), (False, 8)])
def test_an_encoding_can_opt_out_of_templates(cached, calls, tmp_path, capsys):
    plugin = tmp_path / "noisy.py"
    plugin.write_text(f"""
from itertools import combinations
from eprime.encodings import AmoEncoding

class Noisy(AmoEncoding):
    name = "noisy"
    CACHED = {cached}

    def at_most_one(self, cnf, literals):
        print("called")
        for a, b in combinations(literals, 2):
            cnf.add(-a, -b)
""")
    model = "find a, b, c, d : int(1..4) such that allDiff([a, b, c, d])"
    assert len(solutions(model, plugin, "--sat-amo noisy")[0]) == 24
    assert capsys.readouterr().out.count("called") == calls


def test_a_rule_can_encode_variables(tmp_path):
    plugin = tmp_path / "one_hot.py"
    plugin.write_text("""
from itertools import combinations
from eprime.encodings import Number, SatRule, flat

class OneHot(SatRule[flat.VarOp]):
    STAGE = "flat-to-sat"

    def translate(self, op, state):
        x = state.variables[op]
        if x.order_literals or x.word:
            return False
        literals = [x.equals(value) for value in x.values]
        state.cnf.add(*literals)
        for a, b in combinations(literals, 2):
            state.cnf.add(-a, -b)
        x.reading = Number(0, tuple(x.values), tuple(literals))
        return True
""")
    found, result = solutions("find x, y : int(1..9) such that x != y", plugin)
    assert found == [(x, y) for x, y in product(range(1, 10), repeat=2) if x != y]
    assert result.statistics["SATVars"] == 1 + 2 * 9


def test_an_encoding_cannot_take_a_built_in_name(tmp_path):
    plugin = tmp_path / "clash.py"
    plugin.write_text(SORTER.read_text(encoding="utf-8").replace('"sorter"', '"mdd"'), "utf-8")
    with pytest.raises(eprime.UsageError, match="mdd, which already exists"):
        solutions("find x : bool such that x", plugin)
