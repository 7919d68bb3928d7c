"""Each spelling of a structure is recovered, and it and its near misses keep their solutions."""

import os
import re
from random import Random

import pytest
from support.both_drivers import load, run
from support.unrolled_brute_force import solutions

import eprime
from eprime_dialects import unrolled
from eprime_dialects.support.blocks import ops_of, remove
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.sweep import Sweep, remove_dead_ops

NEAR_MISSES = int(os.environ.get("EPRIME_NEAR_MISSES", "2"))
DROPPING = {"ResolveOrder", "ChainDepots", "CopyDepot"}
HEADER = """
letting T be domain int(1..3) letting N be domain int(1..4) letting C be domain int(2..4)
letting BIT be domain int(0..1)
letting d be [1, 2, 1] letting r be [2, 1, 2] letting w be [0, 2, 1, 2]
letting p be [[1, 2, 1], [2, 1, 3], [1, 1, 2]]
letting g be [[0, 3, 1, 4], [2, 0, 5, 1], [4, 1, 0, 2], [1, 6, 2, 0]]
"""


def find(names, *indices, of):
    return f"find {names} : matrix indexed by [{', '.join(indices)}] of {of} "


STARTS = find("s", "T", of="int(0..3)")
ENDS = find("e", "T", of="int(0..4)")
MACHINES = find("m", "T", of="int(1..2)")
SQUARE = find("x", "T", "T", of="BIT")
ARCS = find("x", "N", "N", of="BIT")
ROWS = "forall i : T . sum(x[i, ..]) = 1"
APART = "s[i] + d[i] <= s[j] \\/ s[j] + d[j] <= s[i]"
PAIRS = "forall i, j : T, i < j . "
ORDERS = find("y", "T", of="BIT")
FLOW = f"""letting TWO be domain int(1..2) {find("s", "T", "TWO", of="int(0..5)")}
such that max([s[i, 2] + p[i, 2] | i : T]) != 7, forall i : T . s[i, 1] + p[i, 1] <= s[i, 2],"""
NO_LOOPS = "forall i : N . x[i, i] = 0"

# The rules that must fire, and a model. Only finds named y may lose values.
SPELLINGS = {
    "rows": (
        "JoinCells SumToLookup",
        f"{SQUARE} such that {ROWS}, (sum i, j : T . p[i, j] * x[i, j]) <= 4",
    ),
    "at most one": (
        "JoinCells",
        f"{SQUARE} such that forall i : T . sum(x[i, ..]) <= 1, x[1, 2] + x[2, 2] + x[3, 1] = 2",
    ),
    "permutation matrix": (
        "JoinCells ColumnsToAllDiff SumToLookup",
        f"""{SQUARE} find z : int(0..60) such that {ROWS}, forall j : T . sum(x[.., j]) = 1,
        z = (sum i, j, k, l : T . p[i, j] * g[k, l] * x[i, k] * x[j, l])""",
    ),
    "selected terms": (
        "SumToLookup",
        f"{STARTS} find k : T such that (sum i : T . (k = i) * r[i] * s[i]) = 2",
    ),
    "colours with flags": (
        "ColumnsToAllDiff CasesToElement",
        f"""{SQUARE} {find("u", "T", of="BIT")} such that {ROWS},
        forall i : int(1..2), c : T . x[i, c] + x[i + 1, c] <= u[c]""",
    ),
    "highest colour": (
        "ColumnsToAllDiff CasesToElement",
        f"""{find("x", "T", "T", of="bool")} find k : T such that {ROWS},
        forall i, c : T . x[i, c] -> c <= k, forall c : T . !(x[1, c] /\\ x[2, c])""",
    ),
    "slots": (
        "ColumnsToAllDiff",
        f"{find('v', 'N', of='T')} such that forall c : int(1..2) . (sum k : N . v[k] = c) = 1",
    ),
    "channel": (
        "InlineTest CasesToElement InlineLookup",
        f"""find k : N find z : int(0..2) {find("b", "N", of="bool")}
        such that forall i : N . (b[i] <-> k = i) /\\ (b[i] -> z = g[3, i] % 3)""",
    ),
    "cases": (
        "DefineByCases",
        f"""{STARTS} find k : N such that k <= 2 -> s[2] = s[1] + w[k], k > 2 -> s[2] = 0,
        s[1] < s[2] -> s[3] = s[1], s[1] >= s[2] -> s[3] = s[2]""",
    ),
    "ranks": (
        "RecogniseCircuit",
        f"""{find("t, u", "N", of="N")} such that allDiff(t), u[1] = 1,
        forall i : N . t[i] != 1 -> u[t[i]] = u[i] + 1""",
    ),
    "falling ranks": (
        "CasesToElement RecogniseCircuit",
        f"""{find("t", "N", of="N")} {find("u", "C", of="T")} such that allDiff(t),
        forall i : N . t[i] != i, forall i, j : C . t[i] = j -> u[j] < u[i]""",
    ),
    "arcs": (
        "JoinCells ColumnsToAllDiff SplitBigM CasesToElement RecogniseCircuit",
        f"""{ARCS} {find("u", "C", of="C")} such that {NO_LOOPS},
        forall i : N . sum(x[i, ..]) = 1 /\\ sum(x[.., i]) = 1,
        forall i, j : C, i != j . u[i] - u[j] + 4 * x[i, j] <= 3""",
    ),
    "routes": (
        "CopyDepot",
        f"""{ARCS} {find("u", "C", of="N")} such that {NO_LOOPS},
        forall i : C . sum(x[i, ..]) = 1 /\\ sum(x[.., i]) = 1, sum(x[1, ..]) = 2,
        (sum i, j : N . g[i, j] * x[i, j]) <= 14, forall i : C . x[1, i] = 1 -> u[i] = w[i],
        forall i, j : C, i != j . u[j] >= u[i] + w[j] - 9 * (1 - x[i, j])""",
    ),
    "depots without a circuit": (
        "SplitImplication ChainDepots",
        f"""letting S be domain int(1..5) {find("y", "S", of="S")} {find("u", "T", of="N")}
        {find("t", "S", of="N")} such that allDiff(y), forall i : S . y[i] != i,
        forall i : S . t[i] = [1, 2, 3, 4, 4][y[i]],
        forall i : T . y[i] <= 3 -> u[y[i]] >= u[i] + r[y[i]]""",
    ),
    "ends": (
        "InlineEnd RecogniseDisjunctive",
        f"""{STARTS} {ENDS} such that forall i : T . e[i] = s[i] + d[i],
        {PAIRS} e[i] <= s[j] \\/ e[j] <= s[i]""",
    ),
    "only ends": (
        "RecogniseDisjunctive",
        f"{ENDS} such that {PAIRS} e[i] <= e[j] - d[j] \\/ e[j] <= e[i] - d[i]",
    ),
    "whichever starts first": (
        "RecogniseDisjunctive",
        f"{STARTS} such that forall i, j : T, i != j . s[i] <= s[j] -> s[i] + d[i] <= s[j]",
    ),
    "big M": (
        "SplitBigM ResolveOrder RecogniseDisjunctive",
        f"""{STARTS} {ORDERS} such that {PAIRS} s[i] + d[i] <= s[j] + 9 * y[i + j - 2]
        /\\ s[j] + d[j] <= s[i] + 9 * (1 - y[i + j - 2])""",
    ),
    "M that is too small": (
        "SplitBigM ResolveOrder RecogniseDisjunctive",
        f"""{STARTS} {ORDERS} such that {PAIRS} s[i] + d[i] <= s[j] + 4 * y[i + j - 2]
        /\\ s[j] + d[j] <= s[i] + 4 * (1 - y[i + j - 2])""",
    ),
    "order by cases": (
        "SplitImplication ResolveOrder RecogniseDisjunctive",
        f"""{STARTS} {ORDERS} such that {PAIRS} (y[i + j - 2] = 1 /\\ s[i] + d[i] <= s[j])
        \\/ (y[i + j - 2] = 0 /\\ s[j] + d[j] <= s[i])""",
    ),
    "order that is counted": (
        "InlineTest RecogniseDisjunctive",
        f"""{STARTS} {find("b", "T", of="bool")} such that sum(b) != 1, {PAIRS}
        (b[i + j - 2] <-> s[i] + d[i] <= s[j]) /\\ (!b[i + j - 2] <-> s[j] + d[j] <= s[i])""",
    ),
    "same machine": (
        "RecogniseDisjunctive",
        f"""{STARTS} {MACHINES} such that {PAIRS} m[i] = m[j] ->
        s[i] + p[i, m[i]] <= s[j] \\/ s[j] + p[j, m[j]] <= s[i]""",
    ),
    "selected by bits": (
        "SplitBigM ResolveOrder RecogniseDisjunctive",
        f"""{STARTS} {find("x", "T", of="BIT")} {ORDERS} such that sum(x) != 1, {PAIRS}
        s[i] + d[i] <= s[j] + 9 * (3 - y[i + j - 2] - x[i] - x[j])
        /\\ s[j] + d[j] <= s[i] + 9 * (2 + y[i + j - 2] - x[i] - x[j])""",
    ),
    "pair in one job": (
        "RecogniseDisjunctive",
        f"""{find("s", "N", of="int(0..5)")} letting l be [1, 2, 1, 1] such that s[1] + 1 <= s[2],
        forall i, j : N, i < j, j > 2 . s[i] + l[i] <= s[j] \\/ s[j] + l[j] <= s[i]""",
    ),
    "all pairs differ": (
        "PairsToPermutation",
        f"{find('v', 'N', of='N')} such that forall i, j : N, i < j . v[i] != v[j]",
    ),
    "flow by ranks": (
        "TimesByPosition",
        f"""{find("k", "T", of="T")} {FLOW} allDiff(k), forall i, j : T, h : TWO .
        k[i] < k[j] -> s[i, h] + p[i, h] <= s[j, h]""",
    ),
    "flow by pairs": (
        "TimesByPosition",
        f"""{find("b", "T", of="bool")} {FLOW} sum(b) != 3, {PAIRS} forall h : TWO .
        (b[i + j - 2] -> s[i, h] + p[j, h] <= s[j, h])
        /\\ (!b[i + j - 2] -> s[j, h] + p[i, h] <= s[i, h])""",
    ),
    "flow by either order": (
        "NameOrder TimesByPosition",
        f"""{FLOW} {PAIRS} (forall h : TWO . s[i, h] + p[i, h] <= s[j, h])
        \\/ (forall h : TWO . s[j, h] + p[j, h] <= s[i, h])""",
    ),
    "flow by a list": (
        "TimesByPosition",
        f"""{find("k", "T", of="T")} {FLOW} allDiff(k), forall i : TWO, h : TWO .
        s[k[i], h] + p[k[i], h] <= s[k[i + 1], h]""",
    ),
    "absent as empty": (
        "OptionalTasks",
        f"""{STARTS} {MACHINES} such that forall k : int(1..2) .
        disjunctive(s, [p[i, m[i]] * (m[i] = k) | i : T])""",
    ),
    "time points": (
        "RecogniseCumulative",
        f"""{STARTS} such that forall t : int(0..4) .
        (sum i : T . (r[i] + 1) * (s[i] <= t /\\ t < s[i] + d[i] + 1)) <= 5""",
    ),
    "too few time points": (
        "RecogniseCumulative",
        f"""{find("s", "N", of="int(0..4)")} such that forall t : int(0..3) .
        (sum i : N . (w[i] + 1) * (s[i] <= t /\\ t < s[i] + 2)) <= 4""",
    ),
    "time points by ends": (
        "RecogniseCumulative",
        f"""{find("e", "N", of="int(0..4)")} such that forall t : int(-2..4) .
        (sum i : N . (w[i] + 1) * (e[i] >= t /\\ t > e[i] - g[1, i] % 3 - 1)) <= 4""",
    ),
    "at starts": (
        "RecogniseCumulative",
        f"""{find("s", "N", of="int(0..4)")} such that forall j : N .
        (sum i : N . (w[i] + 1) * (s[i] <= s[j] /\\ s[j] < s[i] + 1 + i % 2)) <= 5""",
    ),
    "pulses": (
        "JoinCells SumToLookup RecogniseCumulative",
        f"""{find("x", "N", "N", of="BIT")} such that forall i : N . sum(x[i, ..]) = 1,
        forall t : N . (sum i : N, q : N, q <= t, q > t - 2 . (w[i] + 1) * x[i, q]) <= 5""",
    ),
}


def unrolled_module(name):
    module = load(HEADER + SPELLINGS[name][1])
    run(module, "eprime-unroll,unrolled-delete-vars")
    return module


def spoil(module, draw):
    """Drop a constraint, change a number in a comparison, or use a cell in a further constraint."""
    ops = ops_of(module)
    comparisons = [op for op in ops if type(op) is unrolled.CompareOp]
    way = draw.randrange(3)
    if way == 0:
        remove(draw.choice([op for op in ops if type(op) is unrolled.RequireOp]))
    elif way == 1 and comparisons:
        sweep = Sweep(module)
        for op in sweep.offering({draw.choice(comparisons)}):
            numbers = [*op.coeffs.data, op.bound.data]
            numbers[draw.choice([-1, draw.randrange(len(numbers))])] += draw.choice([-1, 1])
            pairs = zip(numbers, op.args, strict=False)
            sweep.answer(sweep.builder.compare(pairs, op.relation.data, numbers[-1]))
    else:
        build = Builder.over(module)
        a, b = draw.sample([op.value for op in ops if type(op) is unrolled.VarOp], 2)
        build.require(draw.choice([build.ne, build.le])(a, draw.choice([b, a.hi - 1])))
    remove_dead_ops(module)
    run(module, "unrolled-delete-vars")


def check(module, everywhere, drop):
    """Returns the rules that fire."""
    finds = [op for op in ops_of(module) if type(op) is unrolled.FindOp]
    is_kept = [op.label.data != "y" for op in finds for _ in op.cells]
    expected = solutions(module)
    options = f"{{everywhere={everywhere} drop={drop}}}".lower()
    fired = run(module, f"unrolled-recognise-choices{options},unrolled-recognise-globals")
    found = solutions(module)
    if DROPPING & set(fired):
        assert set(found) <= set(expected)
        found, expected = (
            {tuple(v for v, kept in zip(row, is_kept, strict=True) if kept) for row in rows}
            for rows in (found, expected)
        )
    assert found == expected
    return set(fired)


@pytest.mark.parametrize("name", SPELLINGS)
def test_the_structure_is_found(name):
    module = unrolled_module(name)
    assert solutions(module)
    assert check(module, everywhere=True, drop=True) >= set(SPELLINGS[name][0].split())


@pytest.mark.parametrize("name", SPELLINGS)
def test_near_misses_keep_their_solutions(name):
    for seed in range(NEAR_MISSES):
        draw = Random(f"{name} {seed}")
        module = unrolled_module(name)
        spoil(module, draw)
        drop = draw.random() < 0.8
        fired = check(module, draw.random() < 0.7, drop)
        assert drop or not fired & DROPPING


SHOP = """
letting T be domain int(1..4) letting p be [[3, 4], [2, 6], [5, 1], [4, 4]]
find x : matrix indexed by [T, int(1..2)] of int(0..1)
find y : matrix indexed by [T, T] of int(0..1)
find s : matrix indexed by [T] of int(0..20)
minimising max([s[i] + p[i, 1] * x[i, 1] + p[i, 2] * x[i, 2] | i : T])
such that forall i : T . sum(x[i, ..]) = 1, forall i, j : T, m : int(1..2), i < j .
    s[i] + p[i, m] <= s[j] + 99 * (3 - y[i, j] - x[i, m] - x[j, m]) /\\
    s[j] + p[j, m] <= s[i] + 99 * (2 + y[i, j] - x[i, m] - x[j, m])
"""


@pytest.mark.needs("ortools")
def test_cp_sat_gets_optional_intervals_from_big_m_constraints():
    text = eprime.translate(SHOP, flags="--cp-sat")
    assert text.count("no_overlap") == 2
    assert len(re.findall(r"enforcement_literal:\S+ interval", text)) == 8
    assert eprime.solve(SHOP, flags="--cp-sat").objective == 5
