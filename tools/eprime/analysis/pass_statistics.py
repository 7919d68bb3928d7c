"""`--stats` and `--time-passes`: what each pass did, and how long it took."""

from __future__ import annotations

import time
from collections import Counter
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import Reporter


class PassRecord(NamedTuple):
    name: str
    ops_before: int
    ops_after: int
    seconds: float
    fired: dict[str, int]


class PassStatistics:
    """Add `stop` as the first callback of a driver and `start` as the last, to time only passes."""

    def __init__(self, reporter: Reporter) -> None:
        self.reporter = reporter
        self.records: list[PassRecord] = []
        self._started = 0.0
        self._ops = 0
        self._fired: Counter[str] = Counter()

    def stop(self, previous: ModulePass | None, module: ModuleOp, _: ModulePass | None) -> None:
        seconds = time.perf_counter() - self._started
        ops = sum(sum(1 for _ in op.walk()) if op.regions else 1 for op in ops_of(module))
        if previous is not None:
            fired = dict(sorted((self.reporter.fired - self._fired).items()))
            self.records.append(PassRecord(previous.name, self._ops, ops, seconds, fired))
        self._ops = ops

    def start(self, *_: object) -> None:
        self._fired = self.reporter.fired.copy()
        self._started = time.perf_counter()

    def table(self, *, rewrites: bool = True) -> str:
        width = max([len(record.name) for record in self.records] + [5])
        lines = [f"{'Pass':{width}}  Ops before   Ops after   Seconds"]
        for name, before, after, seconds, fired in self.records:
            lines.append(f"{name:{width}}  {before:10}  {after:10}  {seconds:8.3f}")
            if rewrites:
                lines += [f"  {pattern} fired {count}" for pattern, count in fired.items()]
        total = sum(record.seconds for record in self.records)
        lines.append(f"{'Total':{width}}  {total:32.3f}")
        return "\n".join(lines)
