"""`load`, `pass_statistics` and `Instance`, through the embedded solver."""

from dataclasses import dataclass
from itertools import product

import pytest
from xdsl.passes import ModulePass

import eprime
from eprime.rewriting import ExpressionPattern, apply_rewrites, unrolled

ORDERED = "given n : int find x, y, z : int(1..n) such that allDiff([x, y, z]), x + y = z + 2"


def rows(result):
    return sorted(tuple(each.values()) for each in result.solutions)


@dataclass(frozen=True)
class ForgetAllDiff(ModulePass):
    name = "forget"
    DIALECT = "unrolled"

    def apply(self, ctx, module):
        class Forget(ExpressionPattern[unrolled.AllDiffOp]):
            def rewrite(self, op, build):
                return build.eq(op.items[0], op.items[1])

        apply_rewrites(ctx, module, [Forget()])


@pytest.mark.parametrize("stage", ["eprime-unroll", "to-unrolled", "to-flat", "to-sat"])
def test_ir_of_each_dialect_solves_and_reads_back(stage):
    expected = [
        (x, y, z)
        for x, y, z in product(range(1, 6), repeat=3)
        if len({x, y, z}) == 3 and x + y == z + 2
    ]
    program = eprime.load(ORDERED, {"n": 5}, all_solutions=True)
    program.run(stage)
    text = str(program)
    assert rows(program.solve()) == rows(eprime.load(text, all_solutions=True).solve()) == expected
    assert program.emit().startswith("p cnf")
    assert str(program) == text


def test_emitting_a_loaded_model_is_translating_it():
    emitted = eprime.load(ORDERED, {"n": 5}, minion=True).emit()
    assert emitted == eprime.translate(ORDERED, {"n": 5}, minion=True)


def test_a_wrong_pass_object_is_caught_and_a_copy_is_untouched():
    program = eprime.load(ORDERED, {"n": 5})
    program.run("eprime-unroll")
    twin = program.copy()
    (record,) = program.run(ForgetAllDiff())
    assert (record.name, record.fired["Forget"]) == ("forget", 1)
    with pytest.raises(eprime.InternalError, match="breaks this constraint"):
        program.solve()
    assert twin.solve().status == "satisfiable"


@pytest.mark.parametrize(
    ("passes", "message"),
    [
        (["eprime-unroll", "sat-encode"], "works on the sat dialect"),
        ([ForgetAllDiff], "Expected a pass"),
        (["unroll-it"], "no pass named"),
    ],
)
def test_a_failed_run_changes_nothing(passes, message):
    program = eprime.load(ORDERED, {"n": 5})
    before = str(program)
    with pytest.raises(eprime.UsageError, match=message):
        program.run(*passes)
    assert str(program) == before


def test_a_model_without_parameters_is_a_problem_class():
    program = eprime.load(ORDERED)
    assert "eprime.unbound" in str(program)
    with pytest.raises(eprime.EprimeError, match=r"\bn\b"):
        program.solve()


def test_pass_statistics_follow_the_flags():
    def names(flags):
        return {record.name for record in eprime.pass_statistics(ORDERED, {"n": 5}, flags=flags)}

    assert "flat-share-sums" in names("-sat") - names("-sat -O0")


MIXED = """
letting k be 3
find d : matrix indexed by [int(0, 5), bool] of int(1, 2, 4)
find w : int(0, 1, 3, 7) find v : int(-20..20) find b : bool
such that allDiff([d[0, false], d[0, true], d[5, false]]), v = 4 - 2 * w, b -> w > 1,
"""
CONDITIONS = [
    ({"w": 3}, lambda d, w, v, b: w == 3),
    ({"w": 2}, lambda d, w, v, b: False),
    ({"v": -10, "b": False}, lambda d, w, v, b: v == -10 and not b),
    ({"d": [[None, 4], None]}, lambda d, w, v, b: d[1] == 4),
    ({"d": {5: {False: 2}}}, lambda d, w, v, b: d[2] == 2),
    ("d[0, b] * w >= k", lambda d, w, v, b: d[b] * w >= 3),
    ("v < 0, d[5, true] = d[0, true]", lambda d, w, v, b: v < 0 and d[3] == d[1]),
    ("sum(flatten(d)) + v = 9 \\/ b", lambda d, w, v, b: sum(d) + v == 9 or b),
    ("b = (w = 7), d[0, false] != 2", lambda d, w, v, b: b == (w == 7) and d[0] != 2),
    ("w < 0", lambda d, w, v, b: False),
    ("true", lambda d, w, v, b: True),
]


@pytest.mark.parametrize("flags", ["", "-O0", "--binary-threshold 0"])
def test_conditions_agree_with_brute_force(flags):
    everything = [
        (d, w, 4 - 2 * w, b)
        for d, w, b in product(product((1, 2, 4), repeat=4), (0, 1, 3, 7), (False, True))
        if len(set(d[:3])) == 3 and (w > 1 or not b)
    ]
    instance = eprime.Instance(MIXED, flags=flags)

    def check(*assumptions, holds):
        found = instance.solve(*assumptions, solutions=None).solutions
        flat = [((*s["d"][0], *s["d"][1]), s["w"], s["v"], s["b"]) for s in found]
        assert sorted(flat) == [each for each in everything if holds(*each)], assumptions

    for condition, holds in CONDITIONS:
        check(condition, holds=holds)
    instance.add(CONDITIONS[5][0])
    check(
        CONDITIONS[3][0],
        CONDITIONS[6][0],
        holds=lambda *s: all(CONDITIONS[k][1](*s) for k in (3, 5, 6)),
    )
    check(holds=CONDITIONS[5][1])


@pytest.mark.parametrize("flags", ["-sat", "-sat -opt-strategy linear", "-maxsat"])
def test_each_call_optimises_afresh(flags):
    model = "find x, y : int(1..200) minimising 2*x + y such that x + y >= 100"
    instance = eprime.Instance(model, flags=flags, total_timelimit=60)
    calls = [(), ("x >= 7 * y",), ({"x": 40},), ()]
    assert [instance.solve(*each).objective for each in calls] == [101, 188, 140, 101]


def test_the_model_is_compiled_once(tmp_path, capsys):
    plugin = tmp_path / "noisy.py"
    plugin.write_text("""
from eprime.encodings import SatRule, flat

class Noisy(SatRule[flat.AllDiffOp]):
    STAGE = "flat-to-sat"

    def translate(self, op, state):
        print("allDiff")
        return False
""")
    instance = eprime.Instance(ORDERED, {"n": 9}, flags=f"--plugin {plugin}")
    instance.add("x < y")
    assert instance.solve("x * y = 28", {"z": 9})["y"] == 7
    assert capsys.readouterr().out == "allDiff\n"


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("q = 1", "q"),
        ("x = 1 minimising y", "cannot come after"),
        ({"q": 1}, "no find q"),
        ({"x": [1]}, "needs an integer"),
        (3, "text or a mapping"),
    ],
)
def test_a_bad_condition_leaves_the_instance_usable(condition, message):
    instance = eprime.Instance(ORDERED, {"n": 5})
    with pytest.raises(eprime.EprimeError, match=message):
        instance.add(condition)
    assert instance.solve().status == "satisfiable"


@pytest.mark.parametrize("flags", ["-S2", "-minion", "-all-solutions", "-var-sym-breaking"])
def test_an_instance_refuses_flags_that_it_cannot_obey(flags):
    with pytest.raises(eprime.UsageError, match="Instance"):
        eprime.Instance(ORDERED, {"n": 5}, flags=flags)


def test_a_condition_may_hold_names_and_decimals():
    instance = eprime.Instance(
        "letting DAY be new type enum {Mon, Tue} find day : DAY "
        "find price : matrix indexed by [DAY] of decimal(2, 0..9)"
    )
    result = instance.solve({"day": "Tue", "price": {"Mon": 3, "Tue": 0.25}})
    assert (result["day"], result["price"]) == ("Tue", {"Mon": 3, "Tue": 0.25})
    for wrong in ([1], [0.125, 1]):
        with pytest.raises(eprime.UsageError, match="price needs a list of 2"):
            instance.solve({"price": wrong})
