"""What all tests share: the `needs` marker, and fixtures that run the commands."""

import importlib
import importlib.util
import os
import shutil
import sysconfig
from typing import NamedTuple

import pytest

# The commands of this interpreter come first, whether or not its environment is activated.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])


def pytest_runtest_setup(item):
    """`@pytest.mark.needs("minion", "igraph")` skips where a program or package is absent."""
    for marker in item.iter_markers("needs"):
        for name in marker.args:
            if not (shutil.which(name) or (name.isidentifier() and importlib.util.find_spec(name))):
                pytest.skip(f"{name} is not installed")


class Finished(NamedTuple):
    status: int
    out: str
    err: str


def _command(name, tmp_path, monkeypatch, capfd):
    main = importlib.import_module(f"eprime.commands.{name}").main
    monkeypatch.chdir(tmp_path)

    def run(*words):
        capfd.readouterr()
        status = main([str(word) for word in words])
        return Finished(status, *capfd.readouterr())

    return run


@pytest.fixture
def run_eprime(tmp_path, monkeypatch, capfd):
    """`run_eprime("m.eprime", "-sat")` runs the command in this process, in `tmp_path`."""
    return _command("eprime", tmp_path, monkeypatch, capfd)


@pytest.fixture
def run_opt(tmp_path, monkeypatch, capfd):
    return _command("opt", tmp_path, monkeypatch, capfd)


@pytest.fixture
def run_translate(tmp_path, monkeypatch, capfd):
    return _command("translate", tmp_path, monkeypatch, capfd)
