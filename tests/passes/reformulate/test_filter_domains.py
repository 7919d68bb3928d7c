"""What filtering deduces, what it costs, and that solvers find the same solutions after it."""

import itertools
import random

import pytest
from support.filter_oracle import RandomInstance, solutions
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

import eprime
from eprime.compile.filter_with_minion import FilterWithMinionPass
from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import SolverError, UnsupportedError, UsageError
from eprime_passes.reformulate.filter.filter_domains import FilterDomainsPass
from eprime_passes.rewriting.builder import Builder


class Instance(Builder):
    def __init__(self):
        self.module = ModuleOp([])
        super().__init__(self.module.body.block)

    def ints(self, count, low, high):
        return [self.variable(Domain.interval(low, high)) for _ in range(count)]

    def filtered(self, cells, strength="SACBounds_limit"):
        """The domains of the cells after filtering, or None if it finds that they have none."""
        self.emit(unrolled.SearchOp, cells, ("static", True))
        FilterDomainsPass(strength, extend=True, delete=True).apply(Context(), self.module)
        self.module.verify()
        ops = ops_of(self.module)
        if any(type(op) is unrolled.RequireOp and op.args[0].hi == 0 for op in ops):
            return None
        return [cell.domain for op in ops if type(op) is unrolled.SearchOp for cell in op.args]


def pigeons(count, strength):
    b = Instance()
    holes = b.ints(count, 1, count - 1)
    for at, hole in enumerate(holes):
        for other in holes[:at]:
            b.require(b.ne(hole, other))
    return b.filtered(holes, strength)


def test_each_level_of_probing_refutes_one_more_pigeon():
    assert pigeons(3, "GAC") is not None
    assert pigeons(3, "SACBounds") is None
    assert pigeons(4, "SAC") is not None
    assert pigeons(4, "SSACBounds") is None
    assert pigeons(5, "SSAC") is not None


@pytest.mark.parametrize(
    ("strength", "expected"),
    [
        ("None", "int(1..9)"),
        ("GAC", "int(1..8)"),
        ("SACBounds_limit", "int(2..8)"),
        ("SAC_limit", "int(2..4,6..8)"),
    ],
)
def test_strengths_differ(strength, expected):
    b = Instance()
    x, y = b.ints(2, 1, 9)
    flag = b.variable(BOOL)
    b.require(b.lt(x, y))
    for literal in (flag, b.negate(flag)):
        b.require(b.or_([b.member(x, Domain.of_ranges([(2, 4), (6, 9)])), literal]))
    assert str(b.filtered([x], strength)[0]) == expected


def test_an_unknown_strength_is_refused():
    with pytest.raises(UsageError, match="'AC3' is not a strength"):
        Instance().filtered([], "AC3")


def test_slow_convergence_stops_at_the_budget():
    b = Instance()
    x, y = b.ints(2, 0, 10**9)
    b.require(b.compare([(10**9, x), (1 - 10**9, y)], "le"))
    b.require(b.le(y, x))
    domains = b.filtered([x, y])
    assert all(10**9 - 10**6 < domain.size < 10**9 for domain in domains)


def test_wide_domains_are_shaved_by_halves():
    b = Instance()
    (x,) = b.ints(1, 0, 10**12)
    y, flag = b.variable(Domain.interval(10**6, 10**12)), b.variable(BOOL)
    b.require(b.or_([b.le(y, x), flag]))
    b.require(b.or_([b.lt(y, x), b.negate(flag)]))
    assert b.filtered([x]) == [Domain.interval(10**6, 10**12)]


def test_wide_products_and_quotients_narrow_their_operands():
    b = Instance()
    x, y = b.ints(2, -(10**9), 10**9)
    b.require(b.le(b.product([x, x]), 10**10))
    b.require(b.eq(b.div(y, 1000), 7))
    assert b.filtered([x, y], "GAC") == [Domain.interval(-(10**5), 10**5), Domain([(7000, 7999)])]


def test_comparisons_of_one_sum_learn_from_each_other():
    b = Instance()
    flags = [b.variable(BOOL) for _ in range(12)]
    b.require(b.le(b.add(flags), 5))
    b.require(b.le(6, b.add(flags)))
    assert b.filtered(flags, "GAC") is None


def test_a_position_in_a_matrix_narrows_its_column():
    b = Instance()
    row, column = b.variable(Domain.interval(0, 5)), b.variable(Domain.interval(0, 2))
    outer_cells = Domain.of_values(at for at in range(18) if at % 3 != 1)
    b.require(b.member(b.sum([(3, row), (1, column)]), outer_cells))
    assert b.filtered([column], "GAC") == [Domain.of_values([0, 2])]


@pytest.mark.parametrize("seed", range(40))
def test_an_equation_of_three_keeps_just_the_values_of_its_solutions(seed):
    rng = random.Random(seed)
    choices = [rng.sample(range(-5, 6), 4) for _ in range(3)]
    coeffs = rng.sample([-7, -3, -1, 1, 2, 5], 3)
    total = rng.randint(-6, 6)
    solving = [
        values
        for values in itertools.product(*choices)
        if sum(coeff * value for coeff, value in zip(coeffs, values, strict=True)) == total
    ]
    b = Instance()
    cells = [b.variable(Domain.of_values(values)) for values in choices]
    b.require(b.eq(b.sum(list(zip(coeffs, cells, strict=True))), total))
    expected = [Domain.of_values(values) for values in zip(*solving, strict=True)]
    assert b.filtered(cells, "GAC") == (expected or None)


def test_a_sudoku_is_solved():
    solved = [[(3 * (row % 3) + row // 3 + col) % 9 + 1 for col in range(9)] for row in range(9)]
    b = Instance()
    grid = [b.ints(9, 1, 9) for _ in range(9)]
    for k in range(9):
        b.require(b.alldiff(grid[k]))
        b.require(b.alldiff([row[k] for row in grid]))
        b.require(b.alldiff([grid[k // 3 * 3 + i // 3][k % 3 * 3 + i % 3] for i in range(9)]))
        for col in range(9):
            if (k * k + 2 * col + k * col) % 7 < 4:
                b.require(b.eq(grid[k][col], solved[k][col]))
    domains = b.filtered([cell for row in grid for cell in row])
    assert domains == [Domain.single(value) for row in solved for value in row]


def test_lex_and_sums_fix_the_first_rows_of_a_design():
    b = Instance()
    rows = [[b.variable(BOOL) for _ in range(13)] for _ in range(13)]
    for lines in (rows, list(zip(*rows, strict=True))):
        for at, line in enumerate(lines):
            b.require(b.eq(b.add(line), 4))
            if at:
                b.require(b.lex(line, lines[at - 1], False))
    for at, row in enumerate(rows):
        for other in rows[:at]:
            b.require(b.eq(b.add(map(b.and_, zip(row, other, strict=True))), 1))
    domains = b.filtered(rows[0] + rows[1])
    assert domains == [Domain.single(int(bit)) for bit in "1111000000000" + "1000111000000"]


TIMETABLE = """language ESSENCE' 1.0
find start : matrix indexed by [int(1..3)] of int(0..9)
find late : bool
find spare : int(1..3)
such that
    forAll i : int(1..2) . start[i] + 2 <= start[i + 1],
    allDiff([start[2] - start[1], start[3] - start[2], 3]),
    start[1] * start[3] <= 7,
    late <-> max(start) > 7
"""


def timetables(flags):
    return sorted(map(str, eprime.solutions(TIMETABLE, flags=flags)))


@pytest.mark.parametrize(
    "flags",
    [
        "-O2",
        "-O0 -reduce-domains",
        "-O0 -reduce-domains-extend -preprocess SSAC",
        pytest.param("-O2 --filter-with minion", marks=pytest.mark.needs("minion")),
    ],
)
def test_a_solver_finds_the_same_solutions(flags):
    expected = timetables("-sat -S0 -O0")
    assert expected
    assert timetables(f"-sat -S0 {flags}") == expected


def test_a_redundant_variable_takes_one_value():
    assert 3 * len(timetables("-sat -S0 -remove-redundant-vars")) == len(timetables("-sat -S0"))


@pytest.mark.needs("minion")
def test_filtering_with_minion_keeps_the_solution_set():
    compared = 0
    for seed in range(20):
        module = RandomInstance(seed).module
        expected = solutions(module)
        try:
            FilterWithMinionPass(extend=True, delete=seed % 2 == 0).apply(Context(), module)
        except UnsupportedError:  # numbers too large for Minion
            continue
        module.verify()
        assert solutions(module) == expected, f"seed {seed}"
        compared += 1
    assert compared > 10


def test_a_missing_minion_is_named(tmp_path):
    missing = FilterWithMinionPass(binary=str(tmp_path / "minion"))
    with pytest.raises(SolverError, match=r"was not found.*built-in filtering"):
        missing.apply(Context(), RandomInstance(0).module)


WIDE = 10**9


@pytest.mark.parametrize(
    "cycle",
    [
        lambda m, x, y, z, d: [m.lt(x, y), m.lt(y, z), m.lt(z, x)],
        lambda m, x, y, z, d: [
            m.le(m.add([x, d]), y),
            m.eq(y, m.add([z, 5])),
            m.le(z, m.add([x, -5])),
        ],
        lambda m, x, y, z, d: [m.lt(m.max([x, y]), z), m.le(z, m.min([y, m.add([x, 9])]))],
        lambda m, x, y, z, d: [m.le(m.add([x, y]), WIDE), m.lt(WIDE, m.add([z, y])), m.le(z, x)],
        lambda m, x, y, z, d: [m.lt(x, y), m.or_([m.lt(y, x), m.eq(d, 2)]), m.ne(d, 2)],
    ],
)
def test_a_cycle_over_wide_domains_is_refuted(cycle):
    model = Instance()
    cells = [*model.ints(3, 0, WIDE), *model.ints(1, 1, 3)]
    for constraint in cycle(model, *cells):
        model.require(constraint)
    assert model.filtered(cells, "GAC") is None


def test_a_cycle_that_can_hold_is_not_refuted():
    model = Instance()
    x, y, z = cells = model.ints(3, 0, WIDE)
    # The first two have no solution but 0, and take more work than propagation is allowed.
    model.require(model.compare([(1_000_000, x), (-999_999, y)], "le"))
    for constraint in (model.le(y, x), model.lt(y, z), model.le(z, model.add([y, 1]))):
        model.require(constraint)
    assert all(domain.lo <= 1 < domain.hi for domain in model.filtered(cells, "GAC"))


def test_a_wide_variable_keeps_only_the_values_of_its_column():
    model = Instance()
    cells = model.ints(2, 0, WIDE)
    model.require(model.table(cells, Rows([(2, WIDE), (90_000, 4), (8, 8), (-1, 5)])))
    expected = [Domain.of_values(values) for values in ([2, 8, 90_000], [4, 8, WIDE])]
    assert model.filtered(cells) == expected


def test_shaving_goes_on_for_as_long_as_it_saves_clauses():
    """Each probe runs down a long chain, so the plain budget ends before the flag is tried."""

    def flags_left(for_sat):
        model = Instance()
        totals, steps = model.ints(60, 0, 3000), model.ints(59, 1, 50)
        for before, step, after in zip(totals, steps, totals[1:], strict=False):
            model.require(model.eq(model.add([before, step]), after))
        flag, other = model.variable(BOOL), model.variable(BOOL)
        for clause in ([flag, other], [flag, model.negate(other)]):
            model.require(model.or_(clause))
        model.emit(unrolled.SearchOp, [flag], ("static", True))
        FilterDomainsPass(delete=True, for_sat=for_sat).apply(Context(), model.module)
        return next(op for op in ops_of(model.module) if type(op) is unrolled.SearchOp).items[0]

    assert flags_left(False).domain == BOOL
    assert flags_left(True).domain == Domain.single(1)
