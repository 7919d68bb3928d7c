"""Verifiers, and IR that is printed after any pass and parsed again."""

import re

import pytest

INT = "%x = {0}.var : !unrolled.int<0 to 3>\n%b = {0}.var : !unrolled.bool\n"
UNROLLED, FLAT = INT.format("unrolled"), INT.format("flat")


@pytest.mark.parametrize(
    ("ir", "complaint"),
    [
        (UNROLLED + "unrolled.require(%x)", "expected a Boolean operand"),
        (UNROLLED + "%n = unrolled.not(%b, %b) : !unrolled.bool", "cannot take 2 operands"),
        (
            UNROLLED + "%e = unrolled.element(%x, %b) first=0 : !unrolled.int<0 to 1>",
            "out of range",
        ),
        (
            UNROLLED + "%s = unrolled.sum(%x) coeffs=[1, 2] constant=0 : !unrolled.int<0 to 3>",
            "one coefficient per term",
        ),
        (
            UNROLLED
            + "%s = unrolled.sum(%x, %b) coeffs=[1, -1] constant=0 : !unrolled.int<0 to 3>",
            "the operands [0, 1] give -1, which the result type lacks",
        ),
        (UNROLLED + "%p = unrolled.product(%x, %x) : !unrolled.int<0 to 1, 9>", "give 4"),
        (UNROLLED + "%m = unrolled.max(%x, %b) : !unrolled.int<7 to 9>", "result type lacks"),
        (UNROLLED + "%g = unrolled.gcc(%x) targets=[1] : !unrolled.bool", "it takes items, counts"),
        (UNROLLED + "flat.or(%b)", "flat.or: cannot be in the same module as unrolled.var"),
        (FLAT + "sat.problem variables=1", "cannot be in the same module as flat.var"),
        ("%x = unrolled.var : !unrolled.int<1 to open>", "must be finite"),
        (FLAT + "flat.div(%x, %x, %x)", "the divisor can be 0"),
        (FLAT + 'flat.or(%b, %x) mode="iff"', "control literal"),
        (FLAT + "%l = flat.in(%b) values=int<1> : !unrolled.bool", "integer variable"),
        ("sat.problem variables=2\nsat.clauses literals=[1, 3, 0]", "variable 3 is not declared"),
        ("sat.problem variables=2\nsat.clauses literals=[1, 2]", "must end in 0"),
        ("%k = eprime.constant literal=3 : !eprime.t<int>\neprime.require(%k)", "a Boolean"),
        (
            "%k = eprime.constant literal=3 : !eprime.t<int>\n"
            "%s = eprime.apply(%k) function=sum : !eprime.t<int>",
            "operand 0 must be: ints",
        ),
    ],
)
def test_verifiers_refuse(run_opt, tmp_path, ir, complaint):
    (tmp_path / "bad.mlir").write_text(ir)
    finished = run_opt("bad.mlir")
    assert finished.status == 1
    assert complaint in finished.err


def test_a_type_may_be_tighter_than_the_bounds_if_it_is_right(run_opt, tmp_path):
    square = "%p = unrolled.product(%x, %x) : !unrolled.int<0 to 1, 4, 9>"
    (tmp_path / "tight.mlir").write_text(UNROLLED + square)
    assert run_opt("tight.mlir").status == 0


def test_values_are_named_after_their_variables(run_opt, tmp_path):
    model = "find M : matrix indexed by [int(-1..0), bool] of bool find x, x_1, x_2 : int(1..3)"
    (tmp_path / "m.eprime").write_text(model)
    printed = run_opt("m.eprime", "-p", "eprime-unroll").out
    names = re.findall(r"%(\S+) =", printed)
    assert names == ["M.-1.0", "M.-1.1", "M.0.0", "M.0.1", "x", "x.1", "x.2"]
    (tmp_path / "m.mlir").write_text(printed)
    assert run_opt("m.mlir").out == printed


MODEL = """
letting cost = [[3, 1, 4], [1, 5, 9]; int(0..1)]
find x : matrix indexed by [int(1..4)] of int(0..4)
find b : matrix indexed by [bool] of bool
minimising sum(x) + cost[b[true], x[1]]
such that
    allDiff(x), x[2] = x[3] + 1 \\/ b[false],
    forall i : int(1..3) . x[i] * x[i + 1] != 6 <-> b[i % 2 = 0],
    table([x[1], x[4], b[true]], [[1, 0, 1], [2, 3, 0], [3, 4, 1]]), x[4] / x[2] < 3
"""


def test_ir_printed_after_every_pass_gives_the_same_cnf(run_eprime, run_opt, tmp_path):
    from eprime.compile.pipeline import parse_steps

    (tmp_path / "m.eprime").write_text(MODEL)
    steps = parse_steps(run_eprime("m.eprime", "-sat", "--print-pipeline").out)
    assert len(steps) > 5
    whole = run_opt("m.eprime", "-p", ",".join(map(str, steps)))
    text = run_opt("m.eprime").out
    for step in steps:
        (tmp_path / "step.mlir").write_text(text)
        finished = run_opt("step.mlir", "-p", step)
        assert finished.status == 0, finished.err
        text = finished.out
    assert clauses(text) == clauses(whole.out) != []


def clauses(ir):
    return re.findall(r"-?\d+", " ".join(re.findall(r"sat.clauses literals=\[([^]]*)", ir)))
