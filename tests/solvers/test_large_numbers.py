"""Numbers that fit a solver while its sums and products of them do not, and very wide domains."""

import pytest

import eprime

PROGRAMS = {
    "-minion": "minion",
    "-gecode": "fzn-gecode",
    "-chuffed": "fzn-chuffed",
    "-minizinc": "minizinc",
    "--cp-sat": "ortools",
}


def on(*flags):
    marked = [pytest.param(each, marks=pytest.mark.needs(PROGRAMS[each])) for each in flags]
    return pytest.mark.parametrize("flags", marked)


def solve(model, flags):
    return eprime.solve(model, flags=flags, total_timelimit=60)


def count(model, flags):
    return len(list(eprime.solutions(model, flags=f"{flags} -S0", total_timelimit=60)))


@on("-gecode", "-minizinc")
def test_bins_whose_room_adds_up_past_32_bits(flags):
    model = """letting size be [55000001, 65000002, 95000003]
    find bin : matrix indexed by [int(1..3)] of int(1..40)
    such that forAll b : int(1..40) . (sum i : int(1..3) . size[i] * (bin[i] = b)) <= 99000000"""
    assert len(set(solve(model, flags)["bin"])) == 3


@on("-gecode", "-chuffed")
def test_demands_that_add_up_past_32_bits(flags):
    model = """find s : matrix indexed by [int(1..6)] of int(1..6)
    such that cumulative(s, [1, 1, 1, 1, 1, 1], [400000001 | i : int(1..6)], 450000000)"""
    assert sorted(solve(model, flags)["s"]) == [1, 2, 3, 4, 5, 6]


@on("-gecode")
@pytest.mark.parametrize(
    ("constraint", "solutions"),
    [
        ("disjunctive([x, y, z], [700000000, 700000000, 700000000])", 6),
        ("diffn([x, y, z], [y, z, x], [1, 1, 1], [700000000, 700000000, 700000000])", 24),
        ("x - y != 700000000", 21),
    ],
)
def test_values_near_the_end_of_32_bits(flags, constraint, solutions):
    model = f"find x, y, z : int(0, 700000000, 1400000000) such that {constraint}"
    assert count(model, f"{flags} -O0") == solutions


@on("--cp-sat")
def test_cp_sat_loses_no_solution_past_31_bits(flags):
    unit = 2**40 // 3
    model = f"""find u : int({-3 * unit - 5}, {-unit}, 0) find v : int({-3 * unit - 5}, 0, {unit})
    find w : int({-unit}, 0, {unit}) find r : bool
    such that r <-> cumulative([v, u, w], [{unit + 1}, {unit}, {3 * unit}], [2, 2, 3], 3)"""
    assert count(model, f"{flags} -O0") == 27


@on("-minion", "-gecode", "-chuffed", "--cp-sat")
@pytest.mark.parametrize(
    ("objective", "best"),
    [
        ("minimising 10**12 + x + y", 10**12 + 7),
        ("maximising 5 - 10**15 * x - 3 * 10**15 * y", 5 - 9 * 10**15),
        ("minimising [x - 10**13, 10**12 - y]", [1 - 10**13, 10**12 - 9]),
    ],
)
def test_a_large_constant_or_factor_stays_out_of_the_objective(flags, objective, best):
    result = solve(f"find x, y : int(1..9) {objective} such that x + y >= 7", flags)
    assert (result.status, result.objective) == ("optimal", best)


WIDE = [
    "x * y = z /\\ z > 70000003 /\\ x > 5000 /\\ y > 5000",
    "x / y = z /\\ z > 5000 /\\ y > 5000",
    "x % 50000017 = 42345678",
    "max([x, y]) = z + 70000003",
    "gcc([x, y, z], [70000003, 80000001], [2, 1])",
    "nvalue(2, [x, y, z]) /\\ x + 70000003 < y",
    "table([x, y], [[70000003, 5], [80000001, 90000000]])",
    "cumulative([x, y, z], [30000000, 40000000, 20000000], [2, 2, 1], 3)",
]


@on("-minion", "-gecode")
@pytest.mark.parametrize("constraint", WIDE)
def test_a_hundred_million_values(flags, constraint):
    variables = "find x, y, z : int(0..100000000)"
    assert solve(f"{variables} such that {constraint}", flags).status == "satisfiable"
    reified = f"{variables} find r : bool maximising r such that r <-> ({constraint})"
    assert solve(reified, flags).objective == 1


@on("-minizinc")
def test_minizinc_gets_no_hole_in_a_wide_domain(flags):
    model = "find x, y, z : int(0..100000000) such that x != 0, allDiff([x + y, y, z, 1])"
    assert solve(model, f"{flags} -O0").status == "satisfiable"
