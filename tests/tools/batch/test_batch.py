"""`eprime-batch`, with real processes. EPRIME_BATCH_SIZE scales two tests."""

import csv
import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from eprime.batch.analysis import Analysis
from eprime.batch.measures import measures_table
from eprime.batch.results import read_rows
from eprime.commands.batch import main

MODEL = """
given n : int(1..)
find x, y : int(1..n)
maximising x + y
such that x * y = n, x > 1, y > 1
"""
CONFIGS = ["--config", "a=-sat", "--config", "b=-maxsat -O1"]
STORED = Path(__file__).parents[2] / "stored"
SIZE = int(os.environ.get("EPRIME_BATCH_SIZE", "5"))

PLUGIN = """
from dataclasses import dataclass
from xdsl.passes import ModulePass
from eprime.rewriting import Builder

@dataclass(frozen=True)
class Pass(ModulePass):
    name = "act"
    def apply(self, ctx, module):
        {action}
"""


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.eprime").write_text(MODEL)


def parameters(sizes):
    for n in sizes:
        Path(f"{n}.param").write_text(f"letting n = {n}")
    return [f"{n}.param" for n in sizes]


def rows(path="results.jsonl"):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def answers(path="results.jsonl"):
    return sorted((r["parameters"], r["config"], r["status"], r["objective"]) for r in rows(path))


def expected(sizes):
    best = {n: max([d + n // d for d in range(2, n) if n % d == 0], default=None) for n in sizes}
    return sorted(
        (f"{n}.param", name, "optimal" if best[n] else "unsatisfiable", best[n])
        for n in sizes
        for name in "ab"
    )


def plugin(name, action):
    Path(f"{name}.py").write_text(PLUGIN.format(action=action))
    return ["--config", f"{name}=-sat --plugin {name}.py --add-pass act"]


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.1)
    raise AssertionError("it never happened")


def has_rows(count, path="results.jsonl"):
    return lambda: Path(path).exists() and Path(path).read_bytes().count(b"\n") >= count


@contextmanager
def running(*command, **settings):
    with subprocess.Popen(command, **settings) as process:
        try:
            yield process
        finally:
            process.kill()


def test_only_missing_work_is_done(capsys):
    files = parameters([6, 7])
    assert main(["m.eprime", *files, *CONFIGS]) == 0
    assert answers() == expected([6, 7])
    whole = Path("results.jsonl").read_bytes()
    Path("results.jsonl").write_bytes(whole[:-30])
    Path("copy.param").write_text("letting n = 6")
    capsys.readouterr()
    assert main(["m.eprime", *files, *CONFIGS]) == 0
    assert "1 of 4 jobs to run" in capsys.readouterr().err
    assert answers() == expected([6, 7])
    assert main(["m.eprime", "copy.param", *CONFIGS]) == 0
    assert "0 of 2 jobs to run" in capsys.readouterr().err
    Path("6.param").write_text("letting n = 8")
    assert main(["m.eprime", "6.param", *CONFIGS[:2]]) == 0
    assert rows()[-1]["objective"] == 6


def test_failures_are_rows():
    configs = [
        *plugin("crash", "import os; os.abort()"),
        *plugin("hog", "bytearray(1 << 31)"),
    ]
    assert main(["m.eprime", *parameters([6]), *configs, "--memory-limit", "1000"]) == 0
    stall = plugin("stall", "while True: pass")
    assert main(["m.eprime", "6.param", *stall, "--time-limit", "1"]) == 0
    statuses = {row["config"]: row["status"] for row in rows()}
    assert statuses == {"crash": "error", "hog": "memory-out", "stall": "timeout"}


def test_a_memory_limit_that_cannot_be_set_is_a_warning(capsys, monkeypatch):
    Path("sitecustomize.py").write_text("import sys; sys.modules['resource'] = None")
    monkeypatch.setenv("PYTHONPATH", os.getcwd())
    assert main(["m.eprime", *parameters([6]), *CONFIGS]) == 0
    assert answers() == expected([6])
    assert capsys.readouterr().err.count("ran without its memory limit") == 1


@contextmanager
def cluster(workers):
    """A scheduler on loopback: its address, its process, and those of its workers."""
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    dask = [sys.executable, "-m", "dask"]
    contact = Path("scheduler.json").absolute()
    (elsewhere := Path("workers")).mkdir()
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            running(*dask, "scheduler", "--port", "0", "--scheduler-file", contact, *local)
        )
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        command = [*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local]
        started = [stack.enter_context(running(*command, cwd=elsewhere)) for _ in range(workers)]
        yield address, scheduler, started


@contextmanager
def batch_with_a_solution(*more):
    """A batch of three long jobs, of which the first has found a solution."""
    Path("found").unlink(missing_ok=True)
    Path("m.eprime").write_text(
        """find hole : matrix indexed by [int(1..16)] of int(1..17) minimising max(hole)
        such that forAll a, b : int(1..16) . a < b -> hole[a] != hole[b]"""
    )
    # The plug-in marks the moment at which the job has printed a solution.
    Path("mark.py").write_text(
        PLUGIN.format(action="pass")
        + f"""
import sys
write = sys.stdout.write
def marking(text):
    write(text)
    if '"type": "solution"' in text:
        open({os.path.abspath("found")!r}, "w").close()
sys.stdout.write = marking"""
    )
    words = ["m.eprime", "--config", "a=-sat -O0 --plugin mark.py --add-pass act"]
    words += ["--seeds", "3", "--time-limit", "600", *more]
    with running(
        "eprime-batch",
        *words,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as batch:
        wait_until(Path("found").exists)
        yield batch


def check_interrupt(number, *words):
    with batch_with_a_solution(*words) as batch:
        batch.send_signal(number)
        assert batch.wait(60) == 130
        assert "Traceback" not in batch.stderr.read()
    [row] = rows()
    assert (row["status"], row["solved"]) == ("satisfiable", False)
    assert row["objective"] == max(row["solution"]["hole"])
    assert row["time_limit"] < 600


def test_an_interrupted_job_keeps_its_solution_and_is_repeated():
    check_interrupt(signal.SIGTERM, "--jobs", "1")


@pytest.mark.needs("distributed")
def test_a_cluster_hands_in_its_solutions_on_ctrl_c_and_its_loss_is_reported():
    with cluster(workers=1) as (address, scheduler, _):
        check_interrupt(signal.SIGINT, "--scheduler", address)
        with batch_with_a_solution("--scheduler", address) as batch:
            scheduler.kill()
            assert batch.wait(60) == 1
            said = batch.stderr.read()
    assert "ERROR: Lost the Dask scheduler" in said and "Traceback" not in said, said


@pytest.mark.needs("matplotlib")
def test_disagreement_comes_first_in_safe_reports(capsys):
    wrong = plugin("wrong", "Builder.over(module).require(False)")
    words = ["m.eprime", *parameters([6]), "--config", "<b>$_{=-sat", *wrong]
    assert main([*words, "--csv", "r.csv", "--html", "r.html"]) == 3
    first_line = capsys.readouterr().out.splitlines()[0]
    assert first_line.startswith("DISAGREEMENT on 6.param") and "wrong says unsat" in first_line
    page = Path("r.html").read_text()
    assert page.count("<svg") == 3 and "<b>" not in page and "Configurations disagree" in page
    table = list(csv.DictReader(Path("r.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert (table[0]["flags"], table[0]["objective"]) == ("'-sat", "5")
    assert main([]) == 3


@pytest.mark.needs("matplotlib", "scipy")
def test_several_models_and_seeds_are_reported_for_a_paper(capsys):
    Path("other.EPRIME").write_text("find z : int(1..5) minimising z such that z * z > 5")
    words = ["m.eprime", *parameters([6]), "other.EPRIME", "--seeds", "2", "--config", "a_1=-sat"]
    assert main([*words, *CONFIGS[2:], "--latex", "t.tex", "--figures", "plots"]) == 0
    assert sorted((row["model"], row["seed"], row["objective"]) for row in rows()) == [
        (model, seed, best)
        for model, best in (("m.eprime", 5), ("other.EPRIME", 3))
        for seed in (1, 1, 2, 2)
    ]
    report = capsys.readouterr().out
    assert "Seeds: 1; 2\nTime limit: 60 s" in report and "python-sat" in report
    assert r"Gap & a\_1 & 2 & 0 & 0 to 0 & - \\" in Path("t.tex").read_text()
    assert Path("plots/cactus.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.needs("scipy")
def test_gaps_medians_and_the_paired_test():
    template = read_rows("v1", (STORED / "v1" / "results.jsonl").read_bytes())[0][0]
    runs = [
        {**template, "instance": str(n), "config": name, "seed": seed, "status": "satisfiable"}
        | {"seconds": n * factor + 100 * (seed == 3), "objective": objective}
        for n in range(1, 8)
        for name, factor, objective in (("a", 1, 10), ("b", 2, 8))
        for seed in (1, 2, 3)
    ]
    table = {tuple(row[:2]): row[2:] for row in measures_table(Analysis(runs))}
    count, middle, _, p = table["PAR2 time (s)", "b"]
    assert (count, middle, p) == ("7", "8", f"{2 / 2**7:.2g}")
    assert table["Gap", "b"][1:3] == ["0.2", "0.2 to 0.2"]


def test_a_plug_in_travels_with_the_files_that_it_imports():
    Path("helper.py").write_text("VERDICT = False")
    config = plugin("a", "Builder.over(module).require(VERDICT)")
    Path("a.py").write_text("from helper import VERDICT\n" + Path("a.py").read_text())
    assert main(["m.eprime", *parameters([6]), *config]) == 0
    Path("helper.py").write_text("VERDICT = True")
    assert main(["m.eprime", "6.param", *config]) == 0
    assert [row["status"] for row in rows()] == ["unsatisfiable", "optimal"]


@pytest.mark.parametrize("version", ["v1", "v2", "v3"])
def test_stored_results_are_read(capsys, version):
    stored = STORED / version / "results.jsonl"
    assert main(["--results", str(stored)]) == 0
    assert capsys.readouterr().out.splitlines()[1].split()[:4] == ["a", "2", "of", "2"]


def test_a_batch_goes_on_from_version_1_results(capsys):
    Path("results.jsonl").write_bytes((STORED / "v1" / "results.jsonl").read_bytes())
    Path("m.eprime").write_text(MODEL.lstrip())
    for n in (6, 7, 8):
        Path(f"{n}.param").write_text(f"letting n = {n}\n")
    assert main(["m.eprime", "6.param", "7.param", "8.param", *CONFIGS[:2]]) == 0
    assert "1 of 3 jobs to run" in capsys.readouterr().err
    assert [row["version"] for row in rows()] == [1, 1, 3]


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--results", "m.eprime"], "it is an input file"),
        (["--results", "notes.txt"], "notes.txt:1:1: this line is not a result"),
        (["--config", "a=-stat"], "In the configuration a"),
        (["--config", "a=-sat -out-sat x"], "cannot take -out-sat"),
        (["absent.param"], "Cannot read absent.param"),
    ],
)
def test_mistakes_lose_nothing(capsys, words, complaint):
    Path("notes.txt").write_text("keep me")
    assert main(["m.eprime", *words]) == 1
    assert complaint in capsys.readouterr().err
    assert (Path("notes.txt").read_text(), Path("m.eprime").read_text()) == ("keep me", MODEL)


def test_a_killed_batch_goes_on_where_it_was():
    sizes = range(4, 4 + SIZE)
    words = ["m.eprime", *parameters(sizes), *CONFIGS]
    with running("eprime-batch", *words) as batch:
        wait_until(has_rows(SIZE // 2))
        batch.send_signal(signal.SIGKILL)
    assert not has_rows(2 * SIZE)()
    assert main(words) == 0
    assert answers() == expected(sizes)


@pytest.mark.needs("distributed")
def test_a_cluster_that_loses_a_worker_gives_the_same_answers():
    sizes = range(4, 4 + SIZE)
    with cluster(workers=2) as (address, _, workers):
        travelling = plugin("b", "pass")
        words = ["m.eprime", *parameters(sizes), *CONFIGS[:2], *travelling, "--scheduler", address]
        with running("eprime-batch", *words) as batch:
            wait_until(has_rows(max(3, SIZE // 2)))
            workers[0].kill()
            wait_until(has_rows(SIZE + 1))
            batch.kill()
        assert main(words) == 0
    assert answers() == expected(sizes)


RULE = """
from eprime.rewriting import ExpressionPattern, unrolled

class Forget(ExpressionPattern):
    name = "forget"
    MATCHES = (unrolled.InOp,)
    STAGE = "decompose"
    def rewrite(self, op, build):
        return False
"""


def test_ablation_runs_only_what_a_pass_or_a_rule_changes(capsys):
    Path("rule.py").write_text(RULE)
    Path("wide.eprime").write_text("such that x > 0")
    flags = (
        plugin("idle", "pass")[1]
        + " -O0 -S0 --skip unrolled-simplify --plugin rule.py --streamline wide.eprime"
    )
    words = ["m.eprime", *parameters([6]), "--config", flags, "--ablate", "idle"]
    assert main([*words, "--latex", "t.tex"]) == 3  # The rule is unsound.

    assert "2 of 2 jobs to run" in capsys.readouterr().err
    objectives = {row["config"]: row["objective"] for row in rows()}
    assert (objectives["idle without act"], objectives["idle without forget"]) == (None, 5)
    assert r"act & 0 of 1 & 1 of 1 & - & - & - \\" in Path("t.tex").read_text()
    assert main([]) == 3
    assert re.search(r"(?m)^forget +1 of 1 +1 of 1 +[0-9]", capsys.readouterr().out)
