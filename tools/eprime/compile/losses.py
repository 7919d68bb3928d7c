"""What added passes and rules say that they may lose, and so what a search cannot claim."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from eprime.compile.pipeline import parse_steps
from eprime.compile.registry import Registry
from eprime.options.settings import Options
from eprime_dialects.support.extensions import Extension


class Risk(IntEnum):
    """Each includes those before it. A pass declares one with `KEEPS_<name> = False`."""

    SOLUTIONS = 1
    """Some may go, so a list of them may be short."""
    OPTIMUM = 2
    """All the best may go, so there is no proof of optimality and no bound."""
    SATISFIABILITY = 3
    """All may go, so there is no proof at all."""


class Loss(NamedTuple):
    culprit: str
    """As in "the pass half"."""
    risk: Risk


def losses_of(rewrites: Iterable[object], noun: str = "pass") -> Iterator[Loss]:
    for each in rewrites:
        if risks := [risk for risk in Risk if not getattr(each, f"KEEPS_{risk.name}", True)]:
            yield Loss(f"the {noun} {getattr(each, 'name', '')}", max(risks))


def added_losses(options: Options, registry: Registry) -> list[Loss]:
    """Those of `--add-pass`, of rules that join a built-in stage, and of chosen encodings."""
    texts = [text for kind, text in options.placements if kind == "add"]
    specs = [spec for text in texts for spec in parse_steps(text)]
    passes = [registry.make_pass(spec) for spec in specs if spec.name not in options.skip]
    chosen = (options.sat_amo, options.sat_pb, options.sat_sum, options.sat_table)
    rules = [
        each
        for each in registry.of_kind(Extension)
        if getattr(each, "STAGE", None) or each.name in chosen
    ]
    return [*losses_of(passes), *losses_of(rules, "rule")]
