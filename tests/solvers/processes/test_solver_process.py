"""Running other programs, and writing files, under faults."""

import os
import subprocess
import sys
import time

import pytest

from eprime_backends.common.files import atomic_write
from eprime_dialects.support.errors import SolverError, UsageError
from eprime_solvers.processes.process import SolverProcess, find_binary, require_binary
from eprime_solvers.protocol import Request

posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals and devices")


def python(script, *words):
    return [sys.executable, "-S", "-u", "-c", script, *words]


def test_finds_programs_beside_the_interpreter(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert find_binary("no-such-solver", "pytest")
    with pytest.raises(SolverError, match=r"no-such-solver was not found\. Try"):
        require_binary("no-such-solver", advice="Try another.")


def test_a_dialogue_larger_than_a_pipe():
    with SolverProcess(
        python("import sys; [print(len(x)) for x in sys.stdin]"), interactive=True
    ) as p:
        p.write("x" * 300_000 + "\n")
        assert p.read_line() == "300001"
        p.write("unfinished")
        p.close_input()
        assert (list(p.lines()), p.wait()) == (["10"], 0)


def test_words_reach_the_program_untouched():
    with SolverProcess(python("import sys; print(sys.argv[1], end='')", "$HOME; a *")) as solver:
        assert list(solver.lines()) == ["$HOME; a *"]


@posix
def test_a_solver_that_ignores_the_request_to_stop_is_killed():
    script = "import signal, time; signal.signal(15, signal.SIG_IGN); print('up\\nv 1 2', end=''); "
    request = Request()
    with SolverProcess(python(script + "time.sleep(60)"), request) as solver:
        assert solver.read_line() == "up"
        request.stop.set()
        assert list(solver.lines()) == []  # the unfinished line is not passed on
        assert (solver.stopped, solver.wait()) == (True, -9)


# As under MiniZinc, its child has another process group. The pipe ends when both are gone.
STRAYING = """import os, sys, time
input(); held = open(sys.argv[1], 'w', 1)
if not os.fork(): os.setpgid(0, 0); held.write('up\\n')
time.sleep(60)"""
with_proc = pytest.mark.skipif(not os.path.isdir("/proc/self"), reason="there is no /proc")


@with_proc
def test_a_solver_s_own_solver_ends_with_it(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with SolverProcess(python(STRAYING, pipe), interactive=True) as solver:
        solver.write("go\n")
        held = pipe.open()
        held.readline()
    started = time.monotonic()
    with held:
        held.read()
    assert time.monotonic() < started + 30


@with_proc
def test_nothing_outlives_us_when_we_are_killed(tmp_path):
    scratch, pipe = tmp_path / "scratch", tmp_path / "pipe"
    scratch.mkdir()
    os.mkfifo(pipe)
    script = (
        "from eprime_solvers.processes.process import SolverProcess\n"
        f"command, folders = {python(STRAYING, str(pipe))}, [{str(scratch)!r}]\n"
        "with SolverProcess(command, interactive=True, scratch=folders) as p:\n"
        "    p.write('go\\n'); list(p.lines())"
    )
    with subprocess.Popen([sys.executable, "-c", script]) as parent, pipe.open() as held:
        held.readline()
        parent.kill()
        started = time.monotonic()
        held.read()
    while scratch.exists() and time.monotonic() < started + 30:
        time.sleep(0.05)
    assert time.monotonic() < started + 30


def test_a_failed_write_leaves_the_older_file(tmp_path):
    path = tmp_path / "é out"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as file:
        file.write("new")
        raise KeyboardInterrupt
    assert [item.read_text() for item in tmp_path.iterdir()] == ["old"]


def test_a_missing_folder(tmp_path):
    with pytest.raises(UsageError, match="cannot write"), atomic_write(tmp_path / "no" / "file"):
        pass


@posix
def test_a_link_is_followed_and_the_mode_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    with atomic_write(link) as file:
        file.write("new")
    assert (link.is_symlink(), target.read_text()) == (True, "new")
    assert target.stat().st_mode & 0o777 == 0o600


@posix
def test_a_pipe_is_written_in_place(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        with atomic_write(pipe) as file:
            file.write("text")
        assert (reader.read(), pipe.is_fifo()) == ("text", True)


@posix
def test_redirected_standard_output_is_not_truncated(tmp_path):
    script = (
        "from eprime_backends.common.files import atomic_write\nprint('a')\n"
        "with atomic_write('/dev/stdout') as f: f.write('b\\n')\nprint('c')"
    )
    with (tmp_path / "log").open("w") as log:
        subprocess.run([sys.executable, "-c", script], stdout=log, check=True)
    assert (tmp_path / "log").read_text() == "a\nb\nc\n"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk():
    with pytest.raises(UsageError, match="No space left"), atomic_write("/dev/full") as file:
        file.write("text")
