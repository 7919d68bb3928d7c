"""`--solve` and `--portfolio` with real processes, of which some crash, stall or lie."""

import json
import os
import signal
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import eprime
from eprime.solving.portfolio import policy, portfolio, race
from eprime.solving.portfolio.members import Member, Role

EXAMPLES = Path(__file__).parents[3] / "examples"
FACTORS = "find x, y : int(2..12) maximising x + y such that x * y = 12"
PAIRS = "find x, y : int(1..3) such that x < y"
# 16 holes are soon found, but under -O0 a proof that 15 are too few takes days.
PIGEONS = """find hole : matrix indexed by [int(1..16)] of int(1..16) minimising max(hole)
    such that forAll a, b : int(1..16) . a < b -> hole[a] != hole[b]"""
PLUGIN = """
import os, time
from dataclasses import dataclass
from xdsl.passes import ModulePass
from eprime.rewriting import Builder
from eprime_dialects.support.blocks import ops_of, remove

def wait_for(path):
    while not os.path.exists(path):
        time.sleep(0.02)

@dataclass(frozen=True)
class Pass(ModulePass):
    name = "act"
    DIALECT = "unrolled"
    def apply(self, ctx, module):
        ops, build = ops_of(module), Builder.over(module)
        goal = next((op.args[0] for op in ops if op.name == "unrolled.objective"), None)
        first = next(op.args[0] for op in ops if op.name == "unrolled.find")
        {action}
"""
DROP_CONSTRAINTS = "[remove(op) for op in ops if op.name == 'unrolled.require']"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.eprime").write_text(FACTORS)


def member(name, action, flags="-sat -O0"):
    """The flags of a member that does this after unrolling."""
    Path(f"{name}.py").write_text(PLUGIN.format(action=action))
    return f"{flags} --plugin {name}.py --add-pass act"


def info(path):
    return dict(line.split(":") for line in Path(path).read_text().splitlines())


def descendants_of(pid):
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return children + [each for child in children for each in descendants_of(child)]


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def test_the_front_door_prints_the_answer_and_leaves_no_file(run_eprime):
    status, out, err = run_eprime("m.eprime", "--solve")
    lines = out.splitlines()
    assert (status, err) == (0, "")
    assert sorted(line[-1] for line in lines[:2]) == ["2", "6"]
    assert lines[2:6] == ["----------", "Status: optimal", "Objective: 8", "Bound: 8"]
    assert [line.partition(":")[0] for line in lines[6:]] == ["Time", "Solver"]
    assert run_eprime("m.eprime", "--solve", "-run-solver", "-sat").out.endswith("Solver: -sat\n")
    assert os.listdir() == ["m.eprime"]


def test_the_front_door_writes_the_files_that_are_named(run_eprime):
    run_eprime("m.eprime", "--solve", "-out-solution", "best")
    assert sorted(os.listdir()) == ["best", "m.eprime"]
    run_eprime("m.eprime", "--solve", "--threads", "1", "-out-prefix", "o")
    assert {"o.solution", "o.info"} < set(os.listdir())
    entries = info("o.info")
    assert entries.items() >= {"ObjectiveValue": "8", "OptimumFound": "1"}.items()
    assert entries["PortfolioWinner"].startswith("-")


def test_the_usual_portfolio_proves_unsatisfiability(run_eprime):
    Path("m.eprime").write_text(FACTORS.replace("= 12", "= 13"))
    status, out, err = run_eprime("m.eprime", "--portfolio", "-O0")
    assert (status, err) == (0, "")
    assert "No solution found." in out
    assert info("m.eprime.info")["SolverSatisfiable"] == "0"


def test_each_improvement_names_its_finder(run_eprime):
    events = [
        json.loads(line) for line in run_eprime("m.eprime", "--solve", "--json").out.splitlines()
    ]
    finders = [event["solver"] for event in events if event["type"] == "solution"]
    assert finders[-1] == events[-1]["statistics"]["FoundBy"]
    assert "found value: 8 (by -" in run_eprime("m.eprime", "--solve", "--stats").out


@pytest.mark.parametrize(("role", "flag"), [(Role.LOCAL, "--local-search"), (Role.MIP, "--mip")])
def test_a_member_answers_while_another_is_still_translating(monkeypatch, role, flag):
    members = {member("stall", "wait_for('never')"): Role.SAT, flag: role}
    monkeypatch.setattr(portfolio, "usual_members", lambda *_: members.items())
    result = eprime.solve(PAIRS, threads=1, total_timelimit=60)
    assert (result.status, result.solver, result.warnings) == ("satisfiable", flag, [])


def test_the_model_is_unrolled_once():
    result = eprime.solve("find x : int(1..3) such that print(7), x > 2")
    assert (result["x"], len([line for line in result.messages if "7" in line])) == (3, 1)


def test_the_first_proof_stops_the_rest(run_eprime, monkeypatch):
    monkeypatch.setitem(policy.CHALLENGE_SECONDS, Role.FIXED, 0)
    configs = ["--portfolio-config", member("stall", "wait_for('never')")]
    status, out, _ = run_eprime("m.eprime", *configs, "--portfolio-config", "-maxsat")
    assert status == 0
    assert "won by: -maxsat" in out
    assert info("m.eprime.info")["ObjectiveValue"] == "8"
    assert "letting x be" in Path("m.eprime.solution").read_text()


@pytest.mark.parametrize(
    ("model", "lie", "complaint"),
    [
        (FACTORS, "build.require(False)", "is contradicted by a checked solution"),
        (FACTORS, "build.require(build.le(goal, 7))", "is contradicted by a checked solution"),
        (FACTORS, DROP_CONSTRAINTS, "it gave a wrong solution"),
        (PAIRS, "build.require(False)", "its proof of no solution is contradicted"),
        (PAIRS, "build.require(build.eq(first, 1))", "its proof of only 2 solutions"),
        (PAIRS, DROP_CONSTRAINTS, "it gave a wrong solution"),
    ],
    ids=["none", "worse", "invalid", "none listed", "too few", "too many"],
)
def test_a_lying_solver_is_found_out(monkeypatch, model, lie, complaint):
    """The honest member only starts once the portfolio has heard the liar out."""
    monkeypatch.setitem(policy.CHALLENGE_SECONDS, Role.FIXED, 600)
    dismiss = race.Pool.dismiss
    monkeypatch.setattr(race.Pool, "dismiss", lambda *args: (Path("go").touch(), dismiss(*args)))
    configs = [member("liar", lie), member("honest", "wait_for('go')")]
    result = eprime.solve(
        model, portfolio_config=configs, all_solutions=model is PAIRS, check="all"
    )
    if model is PAIRS:
        assert sorted((each["x"], each["y"]) for each in result.solutions) == [
            (1, 2),
            (1, 3),
            (2, 3),
        ]
    else:
        assert (result.status, result.objective, result.bound) == ("optimal", 8, 8)
    [warning] = result.warnings
    assert "liar.py" in warning.message and complaint in warning.message
    assert "honest.py" in result.statistics["PortfolioWinner"]


def test_a_proof_that_rests_on_a_false_bound_is_discarded(monkeypatch):
    """Told that no total is below 60, the honest search stops at its first total that is."""
    monkeypatch.setitem(policy.CHALLENGE_SECONDS, Role.FIXED, 600)
    dismiss, offer, held = race.Pool.dismiss, race.Optimum.offer, []

    def release(pool, member):
        dismiss(pool, member)
        Path("go").touch()
        while held:
            offer(*held.pop(0))

    # Solutions are only checked once their solver has ended, as when checking is slow.
    monkeypatch.setattr(race.Optimum, "offer", lambda *args: held.append(args))
    monkeypatch.setattr(race.Pool, "dismiss", release)
    model = """find x : matrix indexed by [int(1..4)] of int(1..12)
        minimising sum i : int(1..4) . i * x[i] such that allDiff(x)"""
    liar = member("liar", "build.require(build.le(60, goal))")
    honest = member("honest", "wait_for('go'); time.sleep(0.2)", "-sat -O0")
    result = eprime.solve(model, portfolio_config=[liar, honest], hint={"x": [9, 5, 4]})
    assert (result.status, result.objective) == ("optimal", 20)
    assert ["liar" in each.message for each in result.warnings] == [True]


@pytest.mark.parametrize(
    ("fault", "complaint"),
    [("os.abort()", "was ended by signal 6"), ("bytearray(1 << 60)", "memory")],
)
def test_a_failing_solver_drops_out(monkeypatch, fault, complaint):
    monkeypatch.setitem(policy.CHALLENGE_SECONDS, Role.FIXED, 600)
    failing = member("failing", f"__import__('faulthandler').disable(); {fault}")
    result = eprime.solve(FACTORS, portfolio_config=[failing, "-sat"])
    assert (result.status, result.objective, result.solver) == ("optimal", 8, "-sat")
    assert complaint in result.warnings[0].message.lower()


def test_if_every_solver_fails_that_is_an_error():
    configs = [member(name, "os._exit(3)") for name in "ab"]
    with pytest.raises(eprime.SolverError, match="Every solver"):
        eprime.solve(FACTORS, portfolio_config=configs)
    with pytest.raises(eprime.LimitError):
        eprime.solve(PIGEONS, portfolio_config=["-sat", "-maxsat"], cnflimit=10)


def start(*words):
    Path("m.eprime").write_text(PIGEONS)
    command = ["eprime", "m.eprime", "--json", "-out-prefix", "o", *words]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    assert any('"objective": 16' in line for line in process.stdout)
    return process


@needs_proc
def test_a_solver_killed_in_mid_run_leaves_its_solution_to_another():
    victim = member("victim", "open('pid', 'w').write(str(os.getpid()))")
    # This one is told what the victim cannot prove.
    heir = member("heir", "wait_for('go'); build.require(build.le(16, goal))")
    with start("--portfolio-config", victim, "--portfolio-config", heir) as process:
        os.kill(int(Path("pid").read_text()), signal.SIGKILL)
        Path("go").touch()
        lines = [json.loads(line) for line in process.stdout]
    assert (process.returncode, lines[-1]["status"], lines[-1]["objective"]) == (0, "optimal", 16)
    assert any("ended by signal 9" in line.get("message", "") for line in lines)
    assert "victim" in info("o.info")["FoundBy"] and "heir" in info("o.info")["PortfolioWinner"]


@needs_proc
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_nothing_outlives_the_command(number):
    stalling = member("stall", "wait_for('never')")
    with start("--portfolio-config", "-sat -O0", "--portfolio-config", stalling) as process:
        children = descendants_of(process.pid)
        process.send_signal(number)
        process.communicate(timeout=60)
    assert len(children) >= 2
    give_up = time.monotonic() + 30
    while any(map(is_alive, children)) and time.monotonic() < give_up:
        time.sleep(0.05)
    assert not any(map(is_alive, children))
    if number == signal.SIGTERM:
        assert info("o.info").items() >= {"ObjectiveValue": "16", "OptimumFound": "0"}.items()
        assert "PortfolioWinner" not in info("o.info")


@pytest.mark.needs("ortools")
def test_sat_and_cp_sat_fill_a_knapsack_together():
    weights = [1000 + (37 * item * item) % 911 for item in range(60)]
    given = {"items": 60, "capacity": sum(weights[:30]), "weight": weights, "value": weights}
    result = eprime.solve(EXAMPLES / "knapsack.eprime", given, threads=2)
    assert (result.status, result.objective) == ("optimal", given["capacity"])


def test_without_ortools_searches_run_side_by_side(monkeypatch):
    monkeypatch.setattr(policy, "_MOST_NONZEROS", 0)  # HiGHS can count pigeons.
    monkeypatch.setattr(policy, "_MOST_LOOSE_NONZEROS", 0)
    monkeypatch.setattr(policy, "find_spec", lambda name: None)
    started, start = [], race.Pool._start

    def record(pool, member):
        start(pool, member)
        started.append(member.name)
        if member.name == "-sat -seed 1":
            pool._task.request.stop.set()

    monkeypatch.setattr(race.Pool, "_start", record)
    eprime.solve(PIGEONS, O0=True, threads=2, total_timelimit=60)
    assert started[0] == "-sat" and "-sat -seed 1" in started and "--cp-sat" not in started


def test_without_fork_one_solver_runs(monkeypatch):
    monkeypatch.delattr(os, "fork")
    result = eprime.solve(FACTORS)
    assert (result.status, result.objective, result.solver) == ("optimal", 8, "-sat")
    assert "cannot fork" in result.warnings[0].message


def test_a_script_needs_no_main_guard():
    Path("script.py").write_text(
        f"import eprime\nprint(1)\nprint(eprime.solve({FACTORS!r}).objective)"
    )
    assert subprocess.check_output([sys.executable, "script.py"], text=True) == "1\n8\n"


def test_threads_solve_side_by_side():
    def count(n):
        return len(eprime.solve(EXAMPLES / "queens.eprime", {"n": n}, all_solutions=True).solutions)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count, [4, 5, 6, 3])) == [2, 10, 4, 0]


def test_listed_solutions_differ_on_the_branching_list():
    result = eprime.solve(PAIRS.replace("such", "branching on [x] such"), all_solutions=True)
    assert sorted(solution["x"] for solution in result.solutions) == [1, 2]


def cores_given(each_slice, gaps=lambda members: {}):
    """The mean cores of each role over a simulated minute on two cores."""
    members = {role: Member(role.name, role, None, []) for role in policy.TUNING}
    rules, total = policy.Policy(list(members.values()), 2, 10**6, 60), Counter()
    for member in members.values():
        rules.translated(member)
    for _ in range(240):
        each_slice(rules, members)
        used = {member: 60 * total[role] for role, member in members.items()}
        plan = rules.next_slice(used, gaps(members))
        assert sum(plan.values()) == 2
        total.update({member.role: cores / 240 for member, cores in plan.items()})
    return total


def test_the_cores_follow_progress():
    stalled = cores_given(lambda rules, members: None, lambda members: {members[Role.MIP]: 0.2})
    assert stalled[Role.SAT] + stalled[Role.CP_SAT] > 1.5 and min(stalled.values()) > 0
    for role in policy.TUNING:
        given = cores_given(
            lambda rules, members, r=role: rules.improved(members[r]),
            lambda members: {members[Role.MIP]: 0.2},
        )
        assert given[role] > max(0.4, stalled[role])


def test_a_rising_bound_earns_cores_only_if_a_proof_is_in_reach():
    def mip_cores(gap):
        return cores_given(
            lambda rules, members: rules.bounded(members[Role.MIP], 0.1),
            lambda members: {members[Role.MIP]: gap},
        )[Role.MIP]

    assert mip_cores(0.9) < 0.4 and mip_cores(0.05) > 0.9


@needs_proc
def test_a_member_is_ended_when_memory_is_short(monkeypatch):
    monkeypatch.setattr(policy, "_MOST_NONZEROS", 0)  # HiGHS can count pigeons.
    monkeypatch.setattr(policy, "_MOST_LOOSE_NONZEROS", 0)
    monkeypatch.setattr(policy, "find_spec", lambda name: None)
    monkeypatch.setattr(policy, "_LEAST_MEMORY", 1)
    monkeypatch.setattr(policy, "_MEMORY_PER_SECOND", 1)
    begin = race.Race._begin_slice

    def stop_once_alone(self):
        begin(self)
        if self._evidence.best and len(self._pool._running) == 1:
            self._request.stop.set()

    monkeypatch.setattr(race.Race, "_begin_slice", stop_once_alone)
    result = eprime.solve(PIGEONS, O0=True, threads=2, total_timelimit=60)
    assert (result.objective, result.warnings[1:]) == (16, [])
    assert any("to save memory" in line for line in result.messages)
