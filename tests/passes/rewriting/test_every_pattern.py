"""Every built-in rule states its rewrite, and fires in some filecheck test."""

import importlib
import inspect
import pkgutil
import re
import shlex
from pathlib import Path

from xdsl.pattern_rewriter import RewritePattern

import eprime_dialects
import eprime_passes
from eprime_dialects.eprime import CancelNegations, MergeNested
from eprime_passes.normalise import canonical
from eprime_passes.rewriting.builder import FOLDS
from eprime_passes.rewriting.pdl import PdlPattern

FILECHECK = Path(__file__).parents[2] / "filecheck"
UNTRACED = (*canonical.PATTERNS, CancelNegations, MergeNested, PdlPattern)
"""xDSL's `canonicalize` reports nothing, and a rule in PDL fires under a name of its own."""


def built_in_patterns():
    found = set()
    for package in (eprime_dialects, eprime_passes):
        for info in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for item in vars(importlib.import_module(info.name)).values():
                if inspect.isclass(item) and item.__module__ == info.name:
                    found |= {item} if issubclass(item, RewritePattern) else set()
    return sorted(found, key=str)


def is_rule(cls):
    """As opposed to a base class, or to a helper."""
    is_leaf = not any(each in PATTERNS for each in cls.__subclasses__())
    return is_leaf and not inspect.isabstract(cls) and not cls.__name__.startswith("_")


PATTERNS = built_in_patterns()
RULES = [*filter(is_rule, PATTERNS), *{fold for folds in FOLDS.values() for fold in folds}]


def commands():
    """The `eprime-opt` command that starts each RUN line, without the flags that only report."""
    for path in sorted(path for path in FILECHECK.rglob("*") if path.is_file()):
        for line in re.findall(r"RUN: eprime-opt (%s [^|\n]*-p [^|\n]*)", path.read_text()):
            line = line.replace("%s", str(path)).replace("%S", str(path.parent))
            words = shlex.split(line)
            if "%t" not in line and "--verify-diagnostics" not in words:
                yield [word for word in words if word not in ("2>&1", "--stats", "--trace")]


def test_every_rule_states_its_rewrite():
    assert len(RULES) > 80
    silent = [cls.__name__ for cls in RULES if "→" not in (cls.__doc__ or "")]
    assert not silent, " ".join(silent)


def test_every_rule_fires_in_a_filecheck_test(run_opt):
    traces = "".join(run_opt(*words, "--trace").err for words in commands())
    fired = {name.lower() for name in re.findall(r"^[\w-]+: (\w+)", traces, re.MULTILINE)}
    traced = [rule for rule in RULES if rule not in UNTRACED]
    idle = [rule.__name__ for rule in traced if rule.__name__.replace("_", "").lower() not in fired]
    assert not idle
