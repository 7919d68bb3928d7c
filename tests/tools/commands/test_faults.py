"""Time limits, signals, and a hostile machine: each fault is provoked for real."""

import os
import pty
import resource
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest

# Solutions are easy to find, but a proof that 16 pigeons need 16 holes takes days.
PIGEONS = """given holes : int
find hole : matrix indexed by [int(1..16)] of int(1..holes)
minimising max(hole)
such that forAll a, b : int(1..16) . a < b -> hole[a] != hole[b]"""
ENDLESS_SEARCH = ("pigeons.eprime", "-params", "letting holes = 17", "-O0", "-run-solver")
ENDLESS_UNROLLING = (
    "find x : int(1..3) such that\n"
    "forAll i, j, k : int(1..1200) . (i * j + j * k + k * i) % 7919 = 8000 - i % 2 -> x = i"
)
MANY = "find x : matrix indexed by [int(1..30)] of int(1..9) such that x[1] < x[2]"
SOLVERS = [
    "-sat",
    pytest.param("-minion", marks=pytest.mark.needs("minion")),
    pytest.param("-gecode", marks=pytest.mark.needs("fzn-gecode")),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Every test runs in an empty folder, and must leave no temporary file anywhere."""
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    (tmp_path / "pigeons.eprime").write_text(PIGEONS)
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.delenv("EPRIME_TRACEBACK", raising=False)
    monkeypatch.chdir(tmp_path)
    yield
    assert os.listdir(scratch) == []
    assert list(tmp_path.glob(".*")) == []


def model(text):
    Path("m.eprime").write_text("language ESSENCE' 1.0\n" + text)
    return "m.eprime"


def info(path):
    return dict(line.split(":") for line in Path(path).read_text().splitlines())


def start(*words, limit=None, **streams):
    def restrict():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A test runner in the background ignores it.
        if limit:
            resource.setrlimit(limit[0], (limit[1], limit[1]))

    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.Popen(["eprime", *words], text=True, preexec_fn=restrict, **streams)


def finish(process):
    try:
        out, err = process.communicate(timeout=120)
    finally:
        process.kill()
    return process.returncode, out, err


def processes_in(folder):
    """The processes whose working folder this is, besides the tests' own."""
    found = []
    for link in Path("/proc").glob("[0-9]*/cwd"):
        with suppress(OSError):
            if link.readlink() == folder and int(link.parent.name) != os.getpid():
                found.append(link.parent.name)
    return found


def wait_for_a_solution(process):
    assert any('"type": "solution"' in line for line in process.stdout)


@pytest.mark.parametrize("flag", ["-timelimit", "--total-timelimit"])
def test_a_time_limit_ends_translation(run_eprime, flag):
    assert run_eprime(model(ENDLESS_UNROLLING), "-sat", flag, "0.3") == (
        1,
        "Created information file m.eprime.info\n",
        "ERROR: Savile Row timed out.\n",
    )
    assert info("m.eprime.info")["SavileRowTimeOut"] == "1"
    assert not os.path.exists("m.eprime.dimacs")


def run_out_of_time(run_eprime, words, reached):
    """Run under ever longer limits, until a busy machine has had time to get far enough."""
    for seconds in (0.5, 2, 8, 32):
        finished = run_eprime(*words, "--total-timelimit", seconds)
        if reached in (entries := info("pigeons.eprime.info")):
            break
    assert finished.status == 0
    assert entries["SolverTimeOut"] == "1"
    return finished.err, entries


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_total_time_limit_keeps_the_best_solution(run_eprime, solver):
    err, entries = run_out_of_time(run_eprime, [*ENDLESS_SEARCH, solver], "ObjectiveValue")
    assert "there may be a better solution" in err
    assert entries["OptimumFound"] == "0"
    checked = run_eprime(*ENDLESS_SEARCH[:3], "--check-solution", "pigeons.eprime.solution")
    assert f"with objective {entries['ObjectiveValue']}." in checked.out


def test_a_time_out_is_not_reported_as_unsatisfiable(run_eprime):
    words = [word.replace("17", "15") for word in ENDLESS_SEARCH]
    err, entries = run_out_of_time(run_eprime, [*words, "-sat"], "SolverTimeOut")
    assert "there may still be a solution" in err
    assert "SolverSatisfiable" not in entries


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("solver", SOLVERS)
def test_a_signal_keeps_the_best_solution(tmp_path, solver, number):
    process = start(*ENDLESS_SEARCH, solver, "--json", "-out-solution", "best")
    wait_for_a_solution(process)
    process.send_signal(number)
    time.sleep(0.01)
    process.send_signal(number)  # as `timeout` does
    status, _, err = finish(process)
    assert (status, err) == (128 + number, "")
    assert "letting hole be [" in Path("best").read_text()
    assert info("pigeons.eprime.info")["OptimumFound"] == "0"
    assert processes_in(tmp_path) == []


def test_a_signal_ends_translation():
    process = start(model(ENDLESS_UNROLLING.replace("that", "that print(1),")), "-sat")
    process.stdout.readline()
    process.terminate()
    status, _, err = finish(process)
    assert (status, err) == (143, "ERROR: Interrupted.\n")
    assert not os.path.exists("m.eprime.dimacs")


@pytest.mark.parametrize("solver", SOLVERS)
def test_nothing_outlives_a_kill(tmp_path, solver):
    process = start(*ENDLESS_SEARCH, solver, "--json")
    wait_for_a_solution(process)
    process.kill()
    finish(process)
    deadline = time.monotonic() + 30
    while processes_in(tmp_path) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert processes_in(tmp_path) == []


def test_a_full_disk_leaves_the_older_file_whole(monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # The limit would cut bytecode files short.
    Path("pigeons.eprime.dimacs").write_text("older")
    words = ("pigeons.eprime", "-params", "letting holes = 17", "-sat")
    status, _, err = finish(start(*words, limit=(resource.RLIMIT_FSIZE, 2000)))
    assert (status, err) == (1, "ERROR: cannot write pigeons.eprime.dimacs: File too large\n")
    assert Path("pigeons.eprime.dimacs").read_text() == "older"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_full_standard_output():
    with open("/dev/full", "w") as full:
        process = start(model(MANY), "-sat", "-run-solver", "-solutions-to-stdout", stdout=full)
    status, _, err = finish(process)
    assert (status, err) == (1, "ERROR: Cannot write the output: No space left on device\n")


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_closed_pipe(tmp_path, solver):
    words = (solver, "-S0", "-run-solver", "-all-solutions", "-solutions-to-stdout-one-line")
    process = start(model(MANY), *words)
    assert any(line.startswith("Solution: ") for line in process.stdout)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)
    assert processes_in(tmp_path) == []


@pytest.mark.parametrize(
    "line",
    [
        "eprime -help",
        "eprime m.eprime -sat -out-sat /dev/stdout",
        "eprime-opt m.eprime",
        "eprime-translate m.eprime -o /dev/stdout",
        "eprime-batch --help",
        "eprime-batch --results " + str(Path(__file__).parents[2] / "stored/v2/results.jsonl"),
        "eprime-lsp --help",
    ],
)
def test_every_command_is_quiet_when_nobody_reads(line):
    Path("m.eprime").write_text(MANY)
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(line.split(), stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.stderr == "" and done.returncode in (0, 141)  # argparse may swallow the error.


@pytest.mark.parametrize(
    ("flags", "limit"), [([], (resource.RLIMIT_AS, 400 << 20)), (["--max-memory", "0.3G"], None)]
)
def test_what_cannot_fit_in_memory_is_refused_by_line(flags, limit):
    model("find x : int(1..3)\nfind y : matrix indexed by [int(1..3000), int(1..3000)] of bool")
    status, _, err = finish(start("m.eprime", "-sat", "-S0", *flags, limit=limit))
    assert status == 1
    assert err.startswith("ERROR: m.eprime:3:") and "--max-memory" in err
    assert err.endswith("ERROR: Out of Memory\n")


@pytest.mark.skipif(not os.path.exists("/proc/self/statm"), reason="memory is not measured")
def test_memory_that_later_passes_take_is_blamed_on_the_largest_line():
    model(
        """find x : matrix indexed by [int(1..60)] of int(1..900) such that x[1] < x[2],
        forAll i, j : int(1..60) . i < j -> x[i] * x[j] != x[1] + i * j"""
    )
    status, _, err = finish(start("m.eprime", "-sat", "-O0", "--max-memory", "30"))
    assert status == 1
    assert err.startswith("ERROR: m.eprime:3:") and "translating needs more than the 30 MB" in err


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("-out-sat m.eprime", "it is an input file"),
        ("-out-sat link", "it is an input file"),
        ("-run-solver -out-solution ./m.eprime", "it is an input file"),
        ("-run-solver -out-info m.eprime", "it is an input file"),
        ("-run-solver -out-info same -out-solution same", "the same name"),
        ("-out-sat scratch", "it is a folder"),
        ("-out-prefix absent/out", "the folder absent does not exist"),
        ("-out-sat /proc/out", "/proc/out"),
    ],
)
def test_an_impossible_output_is_refused(run_eprime, flags, complaint):
    before = Path(model(MANY)).read_text()
    os.symlink("m.eprime", "link")
    status, _, err = run_eprime("m.eprime", "-sat", *flags.split())
    assert (status, err.count("\n")) == (1, 1)
    assert complaint in err
    assert Path("m.eprime").read_text() == before


@pytest.mark.parametrize("solver", SOLVERS)
def test_paths_may_hold_anything(run_eprime, solver):
    path = Path("mes modèles; $(touch x) 'é'", "le problème.eprime")
    path.parent.mkdir()
    Path(model(MANY)).rename(path)
    assert run_eprime(path, solver, "-run-solver").status == 0
    assert "letting x be" in Path(f"{path}.solution").read_text()


@pytest.mark.parametrize("solver", SOLVERS[:2])
def test_runs_in_one_folder_do_not_disturb_each_other(solver):
    model("given n : int find x, y : int(1..40) such that x * y = n * n, x = y")
    words = ("m.eprime", solver, "-O0", "-run-solver", "-solutions-to-stdout-one-line")
    runs = {n: start(*words, "-params", f"letting n = {n}") for n in (5, 6, 7)}
    for n, process in runs.items():
        status, out, _ = finish(process)
        assert status == 0
        assert f"letting x be {n} letting y be {n}" in out


def test_a_solver_that_fails_gives_its_last_words(run_eprime):
    Path("solver").write_text("#!/bin/sh\necho 'out of licences' >&2\nexit 3\n")
    os.chmod("solver", 0o755)
    status, _, err = run_eprime(model(MANY), "-minion", "-minion-bin", "./solver", "-run-solver")
    assert status == 1
    assert "out of licences" in err
    assert "SolverSatisfiable" not in info("m.eprime.info")


@pytest.mark.parametrize(
    "line",
    [
        "find M : matrix indexed by [int(1..10**6), int(1..10**6)] of bool such that true",
        "such that forAll i : int(1..10**12) . x != i",
        "such that x = 2 ** (10 ** 10)",
        "such that x = " + "(" * 100_000,
    ],
    ids=["cells", "quantifier", "power", "brackets"],
)
def test_the_absurd_is_refused_by_line(line):
    model(f"find x : int(1..3)\n{line}")
    status, _, err = finish(start("m.eprime", "-sat", limit=(resource.RLIMIT_AS, 2 << 30)))
    assert status == 1
    assert err.startswith("ERROR: m.eprime:3:")
    assert len(err) < 1000


@pytest.mark.parametrize("flag", ["depth", "variables", "size", "steps", "file-size"])
def test_each_limit_has_a_flag(run_eprime, flag):
    model(
        """find x : matrix indexed by [int(1..30)] of int(1..9) such that
        forAll i : int(1..29) . x[i] != ((((((((|(|(|(|x[i + 1]| - 1)| - 1)| - 1)| + 1))))))))"""
    )
    status, _, err = run_eprime("m.eprime", "-sat", f"--max-{flag}", "5")
    assert status == 1
    assert f"--max-{flag}" in err
    assert run_eprime("m.eprime", "-sat", f"--max-{flag}", "100000").status == 0


@pytest.mark.parametrize(
    "expression",
    [" + ".join(["x"] * 100_000) + " = 200000", "(" * 500 + "x" + " + 1)" * 500 + " = 502"],
    ids=["long", "deep"],
)
def test_below_the_limits_nothing_overflows(run_eprime, expression):
    model(f"find x : int(1..3) such that {expression}")
    assert "x = 2\n" in run_eprime("m.eprime", "-sat", "-run-solver", "--pretty").out


def test_an_unexpected_exception_is_our_bug(run_eprime, monkeypatch):
    def broken(*_):
        raise KeyError("oops")

    monkeypatch.setattr("eprime_passes.lower.flatten.flatten.FlattenPass.apply", broken)
    status, _, err = run_eprime(model(MANY), "-sat")
    assert status == 1
    assert err.startswith("ERROR: Internal error: KeyError: 'oops' (in the pass unrolled-flatten")
    assert "Traceback (most recent" not in err
    monkeypatch.setenv("EPRIME_TRACEBACK", "1")
    assert "Traceback (most recent" in run_eprime("m.eprime", "-sat").err


def test_progress_shows_on_a_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    ours, theirs = pty.openpty()
    process = start(*ENDLESS_SEARCH, "-sat", "--total-timelimit", "60", stderr=theirs)
    os.close(theirs)
    shown = b""
    while b"solving  best " not in shown:
        shown += os.read(ours, 4096)
    process.terminate()
    _, out, _ = finish(process)
    os.close(ours)
    assert "\x1b" not in out
    assert "Created solution file" in out


def test_the_limits_hold_for_a_parameter_file_alone(run_eprime):
    Path("p.param").write_text("letting a be [i | i : int(1..10**12)]")
    status, _, err = run_eprime("p.param", "-param-to-json")
    assert status == 1
    assert err.startswith("ERROR: p.param:1:")
