"""Our dialects in other people's tools: xDSL's stock passes and rewriter, and `mlir-opt`."""

import ast
import shutil
import subprocess
from dataclasses import fields
from pathlib import Path

import pytest
from support.both_drivers import load
from xdsl.ir import Block, Operation, OpResult, Region, Use
from xdsl.rewriter import Rewriter
from xdsl.utils.exceptions import VerifyException
from xdsl.xdsl_opt_main import xDSLOptMain

from eprime.compile.registry import our_dialects
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.scalars import IntType

ROOT = Path(__file__).parents[2]
DIALECTS = ROOT / "tests" / "filecheck" / "dialects"
MLIR_OPT = next(
    filter(None, map(shutil.which, ["mlir-opt", *[f"mlir-opt-{n}" for n in range(24, 16, -1)]])),
    None,
)


def xdsl_opt(capfd, *words):
    capfd.readouterr()
    xDSLOptMain(args=[str(word) for word in words]).run()
    return capfd.readouterr().out


@pytest.mark.parametrize("name", our_dialects())
def test_the_round_trip_test_has_every_op(name):
    used = {type(op) for op in load((DIALECTS / f"{name}.mlir").read_text()).walk()}
    assert set(our_dialects()[name]().operations) - used == set()


@pytest.mark.parametrize("name", our_dialects())
def test_the_generic_form_goes_through_mlir_opt_and_back(name, run_opt):
    generic = run_opt(DIALECTS / f"{name}.mlir", "--print-op-generic").out
    assert "#builtin." not in generic
    if MLIR_OPT is None:
        pytest.skip("mlir-opt is not installed")
    command = [MLIR_OPT, "--allow-unregistered-dialect", "--mlir-print-op-generic"]
    Path("back.mlir").write_text(subprocess.check_output(command, input=generic, text=True))
    assert run_opt("back.mlir").status == 0
    expected = load(generic)
    assert load(Path("back.mlir").read_text()).is_structurally_equivalent(expected)


@pytest.mark.parametrize("name", our_dialects())
def test_stock_passes_keep_the_optimum(name, run_opt, capfd):
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    def optimum(path):
        from eprime.commands.translate import main

        assert main([str(path), "-maxsat", "-o", "in.wcnf", "--symbols", "aux"]) == 0
        with RC2(WCNF(from_file="in.wcnf")) as solver:
            Path("out").write_text(f"s OPTIMUM FOUND\nv {' '.join(map(str, solver.compute()))}\n")
        capfd.readouterr()
        main(["--symbols", "aux", "--solver-output", "out"])
        return capfd.readouterr().out

    stored = ROOT / "tests" / "stored" / "v1" / f"{name}.mlir"
    assert run_opt(stored, "-p", "cse,canonicalize,dce", "-o", "after.mlir").status == 0
    assert optimum("after.mlir") == optimum(stored)


@pytest.mark.parametrize("name", ["unrolled", "flat"])
def test_xdsl_opt_gives_what_eprime_opt_gives(name, run_opt, capfd):
    words = (DIALECTS / f"{name}-stock-passes.mlir", "-p", "canonicalize,cse,dce")
    theirs = xdsl_opt(capfd, *words).strip().splitlines()
    assert theirs[1:] == run_opt(*words).out.strip().splitlines()[1:]
    assert not any("%unused" in line for line in theirs)


def test_xdsl_opt_refuses_two_dialects_in_one_module(tmp_path, capfd):
    path = tmp_path / "mixed.mlir"
    path.write_text('%b = unrolled.var : !unrolled.bool\n"test.op"() : () -> ()\nflat.or(%b)')
    with pytest.raises(VerifyException, match=r"same module as unrolled\.var"):
        xdsl_opt(capfd, path)


def test_value_follows_the_result_that_xdsl_puts_in():
    module = load("%x = unrolled.var : !unrolled.int<0 to 9>\nunrolled.objective(%x) maximise=true")
    variable, objective = module.ops
    new = Rewriter.replace_value_with_new_type(variable.value, IntType(Domain.interval(2, 5)))
    assert new is variable.value is variable.results[0] is objective.terms[0]
    assert (new.lo, new.hi, new.op) == (2, 5, variable)
    module.verify()


def test_ops_made_with_equal_fields_change_apart():
    from eprime_dialects import unrolled
    from eprime_dialects.support.blocks import Inserter

    inserter = Inserter(load("%x = unrolled.var : !unrolled.bool").body.block)
    one, two, three = [inserter.emit(unrolled.VarOp, (), ("a",), Domain.single(1)) for _ in "123"]
    one.set_field("label", "b")
    two.label = one.label
    assert (one.data, two.data, three.data) == (("b",), ("b",), ("a",))


def test_one_file_touches_xdsl_s_private_fields():
    classes = (Operation, Block, Region, OpResult, Use)
    private = {field.name for cls in classes for field in fields(cls) if field.name[0] == "_"}
    assert {"_operands", "_next_op", "_type", "_first_op"} < private
    # Outside the dialects no class is an op, so its `self._name` is its own.
    touching = {
        path.relative_to(ROOT).as_posix()
        for folder in ("eprime_dialects", "frontend", "passes", "backends", "tools")
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute) and node.attr in private
        if folder == "eprime_dialects" or ast.unparse(node.value) != "self"
    }
    assert touching == {"eprime_dialects/support/internals.py"}


def test_a_second_result_is_refused_at_its_line(run_opt):
    Path("two.mlir").write_text(
        '%a, %b = "unrolled.var"() : () -> (!unrolled.bool, !unrolled.bool)\n'
    )
    refusal = run_opt("two.mlir")
    assert refusal.status != 0
    assert "two.mlir:1:1" in refusal.err and "Expected 1 result, but got 2" in refusal.err
