"""Every built-in pattern runs under xDSL's own walker, and gives what our drivers give.

The inputs are those of the filecheck tests, so a new rule needs only its filecheck test.
"""

import importlib
import inspect
import pkgutil
import re
import shlex
from pathlib import Path

from support.both_drivers import load, structure, walker
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern

import eprime_dialects
import eprime_passes
from eprime_dialects.support.context import CompileContext

FILECHECK = Path(__file__).parents[2] / "filecheck"


def built_in_patterns():
    found = set()
    for package in (eprime_dialects, eprime_passes):
        for info in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for item in vars(importlib.import_module(info.name)).values():
                if inspect.isclass(item) and item.__module__ == info.name:
                    found |= {item} if issubclass(item, RewritePattern) else set()
    return sorted(found, key=str)


def is_rule(cls):
    """As opposed to a base class, or to the wrapper that reports firings."""
    is_leaf = not any(each in PATTERNS for each in cls.__subclasses__())
    return is_leaf and not inspect.isabstract(cls) and not cls.__name__.startswith("_")


PATTERNS = built_in_patterns()


def commands():
    """The `eprime-opt` command that starts each RUN line, without the flags that only report."""
    for path in sorted(path for path in FILECHECK.rglob("*") if path.is_file()):
        for line in re.findall(r"RUN: eprime-opt (%s [^|\n]*-p [^|\n]*)", path.read_text()):
            line = line.replace("%s", str(path)).replace("%S", str(path.parent))
            words = shlex.split(line)
            if "%t" not in line and "--verify-diagnostics" not in words:
                yield [word for word in words if word not in ("2>&1", "--stats", "--trace")]


def comparable(ir):
    parts = ir.split("// -----")
    return [structure(load(part)) if "= unrolled." in part else part for part in parts]


def test_every_rule_states_its_rewrite():
    rules = [cls for cls in PATTERNS if is_rule(cls)]
    assert len(rules) > 80
    silent = [cls.__name__ for cls in rules if "→" not in (cls.__doc__ or "")]
    assert not silent, " ".join(silent)


def test_every_pattern_fires_under_xdsl_s_walker(run_opt, monkeypatch):
    ours = [(words, run_opt(*words)) for words in commands()]
    fired = set()

    def watched(method):
        def match_and_rewrite(self, op, rewriter):
            method(self, op, rewriter)
            if type(rewriter) is PatternRewriter and rewriter.has_done_action:
                fired.update(type(self).__mro__)

        return match_and_rewrite

    def with_walker(self, *arguments, construct=CompileContext.__init__):
        construct(self, *arguments)
        self.pattern_driver = walker(recursive=False)

    for cls in PATTERNS:
        if "match_and_rewrite" in vars(cls):
            monkeypatch.setattr(cls, "match_and_rewrite", watched(cls.match_and_rewrite))
    monkeypatch.setattr(CompileContext, "__init__", with_walker)
    differing = []
    for words, expected in ours:
        if expected.status == 0:  # Otherwise an optional package is absent.
            theirs = run_opt(*words)
            if theirs.status:
                differing.append(f"{' '.join(words)}: {theirs.err}")
            elif theirs.out != expected.out and comparable(theirs.out) != comparable(expected.out):
                differing.append(" ".join(words))
    idle = [cls.__name__ for cls in PATTERNS if is_rule(cls) and cls not in fired]
    assert not differing + idle, "\n".join([*differing, f"Never fired: {idle}"])
