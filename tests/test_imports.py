"""Imports run one way: tools, then frontend, passes and back ends, then the dialects."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "eprime_dialects": set(),
    "frontend/eprime_frontend": {"eprime_dialects"},
    "passes/eprime_passes": {"eprime_dialects"},
    "backends/eprime_backends": {"eprime_dialects"},
    "backends/eprime_solvers": {"eprime_dialects", "eprime_backends"},
    "tools/eprime": {
        *("eprime_dialects", "eprime_frontend", "eprime_passes"),
        *("eprime_backends", "eprime_solvers"),
    },
}
OURS = {Path(folder).name for folder in MAY_IMPORT}


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def offenders(folder, forbidden):
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    return [
        f"{path.relative_to(ROOT)} imports {package}"
        for path in paths
        for package in imported_packages(path)
        if package in forbidden
    ]


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    assert offenders(folder, OURS - MAY_IMPORT[folder] - {Path(folder).name}) == []


def modules():
    for folder in MAY_IMPORT:
        for path in (ROOT / folder).rglob("*.py"):
            parts = path.relative_to((ROOT / folder).parent).with_suffix("").parts
            yield ".".join(parts).removesuffix(".__init__"), path


def test_no_import_is_part_of_a_cycle():
    """Imports inside functions and those for type checking count too."""
    paths = dict(modules())
    graph = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                inner = [f"{node.module}.{alias.name}" for alias in node.names]
                graph[name] |= {each if each in paths else node.module for each in inner}
    graph["eprime"].clear()  # It only names the public API, which it loads on first use.
    TopologicalSorter(graph).prepare()


def test_the_reference_evaluator_shares_nothing_with_the_passes():
    assert offenders("tools/eprime/reference", {"eprime_passes", "eprime_backends"}) == []
