"""`--profile`: showing what each source line costs."""

from __future__ import annotations

import sys

from eprime.analysis.line_costs import COLUMNS, Profiler
from eprime.commands.common.session import Session


class Profile(Profiler):
    def __init__(self, session: Session) -> None:
        super().__init__(session.driver)
        self.session = session

    def show(self) -> None:
        columns = [column for column in COLUMNS if column in self.counts]
        if self.session.options.json:
            keys = ("file", "line", "seconds", *columns)
            rows = [{key: getattr(cost, key) for key in keys} for cost in self.costs()]
            self.session.write_json(type="profile", lines=rows)
            return
        table = ["  Line" + "".join(f"{c.title():>13}" for c in columns) + "  Unrolling  Source"]
        for cost in self.costs():
            figures = "".join(f"{getattr(cost, column):13,}" for column in columns)
            source = cost.source[:70] if cost.line else "(made by eprime)"
            table.append(f"{cost.line or '':6}{figures}{cost.seconds:9.3f} s  {source}")
        self.session.write("\n".join(table) + "\n", sys.stderr)
