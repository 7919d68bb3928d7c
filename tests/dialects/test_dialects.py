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
