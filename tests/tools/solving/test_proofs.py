"""What is claimed under a pass that says that it loses solutions, and under one that hides it."""

import json
from pathlib import Path

import pytest

import eprime

PLUGIN = """
from dataclasses import dataclass
from xdsl.passes import ModulePass
from eprime.reformulation import adding_to, unrolled

@dataclass(frozen=True)
class Rising(ModulePass):
    name = "rising"
    DIALECT = "unrolled"
    {}
    def apply(self, ctx, module):
        x, y = [op.value for op in module.ops if isinstance(op, unrolled.VarOp)][:2]
        with adding_to(module) as build:
            build.require(build.le(x, y))
"""
PAIRS = "find x, y : int(1..3) such that x != y"
FALLING = "find x, y : int(1..3) such that x > y"
BEST = "find x, y : int(1..3) minimising y - x such that x != y"
SOLVERS = ["", "-sat", pytest.param("--cp-sat", marks=pytest.mark.needs("ortools"))]


@pytest.fixture
def rising(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def flags(keeps=None):
        Path("p.py").write_text(PLUGIN.format(f"KEEPS_{keeps} = False" if keeps else ""))
        return "-O0 --plugin p.py --add-pass rising"

    return flags


def said(result):
    return " ".join(warning.message for warning in result.warnings)


@pytest.mark.parametrize("solver", SOLVERS[:2])
def test_a_listing_says_that_it_may_be_short(rising, run_eprime, solver):
    Path("m.eprime").write_text(PAIRS)
    flags = f"m.eprime --solve -all-solutions -out-info o {solver} {rising('SOLUTIONS')}"
    _, out, err = run_eprime(*flags.split())
    assert "Solutions: at least 3" in out and "the pass rising can remove" in err
    assert "SolutionsMayBeMissing:1" in Path("o").read_text()


def test_each_claim_is_withheld_only_if_it_is_at_risk(rising):
    def statuses(keeps):
        results = [eprime.solve(model, sat=True, flags=rising(keeps)) for model in (BEST, FALLING)]
        assert results[0].bound == (1 if results[0].status == "optimal" else None)
        assert all(("rising" in said(each)) == (each.bound is None) for each in results[:1])
        return [each.status for each in results]

    assert statuses("SOLUTIONS") == ["optimal", "unsatisfiable"]
    assert statuses("OPTIMUM") == ["satisfiable", "unsatisfiable"]
    assert statuses("SATISFIABILITY") == ["satisfiable", "unknown"]
    front = eprime.solve(BEST, pareto=True, sat=True, flags=rising("SOLUTIONS"))
    assert front.status == "satisfiable" and "rising" in said(front)


def test_a_loss_shows_wherever_the_pass_is_added(rising):
    flags = rising("SATISFIABILITY")
    assert eprime.solve(FALLING, portfolio_config=f"-sat {flags}").status == "unknown"
    program = eprime.load(FALLING, plugin="p.py")
    program.run("eprime-unroll,rising")
    assert program.copy().solve().status == "unknown"
    with pytest.raises(eprime.UsageError, match="the pass rising may not"):
        eprime.Instance(PAIRS, flags=rising("SOLUTIONS"))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_true_proof_is_confirmed_by_another_solver(solver):
    result = eprime.solve(BEST, flags=solver, confirm=True)
    assert (result.status, result.objective, result.warnings) == ("optimal", -2, [])
    assert result.confirmed_by not in (None, solver)


@pytest.mark.parametrize("solver", SOLVERS[:2])
def test_a_false_optimum_is_refuted(rising, solver):
    result = eprime.solve(BEST, flags=f"{solver} {rising()}", confirm=True)
    assert (result.status, result.objective, result.bound) == ("optimal", -2, -2)
    assert f"The proof by {solver}" in said(result) and "p.py" in result.warnings[0].hint


def test_false_proofs_of_every_other_kind_are_refuted(rising):
    def solve(model, **options):
        result = eprime.solve(model, flags=rising(), sat=True, confirm=True, **options)
        assert result.statistics["Refuted"] == "-sat"
        return result

    assert solve(FALLING).status == "satisfiable"
    assert len(solve(PAIRS, all_solutions=True).solutions) == 6
    assert [each["x"] for each in solve(BEST, all_optimal=True).solutions] == [3]
    front = solve(BEST.replace("y - x", "[x, y]"), pareto=True)
    assert [each.objective for each in front.solutions] == [[1, 2], [2, 1]]


def test_no_extra_is_needed(rising, run_eprime, monkeypatch):
    monkeypatch.setattr("eprime.solving.confirming.find_spec", lambda name: None)
    Path("m.eprime").write_text(FALLING + ", y > x - 1")
    out = run_eprime("m.eprime", "--solve", "-sat", "--confirm").out
    assert "Status: unsatisfiable" in out
    assert "Confirmed: by -maxsat" in out or "Confirmed: by --mip" in out


def test_a_stop_leaves_the_proof_unconfirmed():
    from eprime.compile.driver import Driver
    from eprime.options.settings import parse_options
    from eprime.solving.preparing import prepare_search

    driver = Driver(parse_options(["-sat", "--confirm"]), solving=True)
    search = prepare_search(driver, driver.load(driver.read_text(BEST, "m")))
    search.say = lambda line: None
    solve = search.solver.solve

    def then_stop(*arguments):
        yield from solve(*arguments)
        driver.stop.set()

    search.solver.solve = then_stop
    result = eprime.Result.of(search, search.run())
    assert (result.status, result.confirmed_by) == ("optimal", None)
    assert "not confirmed: time ran out" in said(result) and not result.statistics["Confirmed"]


def test_a_batch_counts_a_withheld_proof_as_unsolved(rising):
    from eprime.commands.batch import main

    Path("m.eprime").write_text(FALLING)
    assert main(["m.eprime", "--config", f"lossy=-sat {rising('SATISFIABILITY')}"]) == 0
    row = json.loads(Path("results.jsonl").read_text())
    assert (row["status"], row["solved"]) == ("unknown", False)


def test_a_further_solver_is_asked_if_the_first_two_cannot_take_the_numbers():
    model = "find x : int(0..2**62) find y : int(0..3) maximising x + y such that x % 7 = y"
    result = eprime.solve(model, sat=True, confirm=True)
    assert (result.status, result.statistics["Confirmed"]) == ("optimal", 1)
