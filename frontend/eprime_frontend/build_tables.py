"""Turning grammar.lark into tables.py, so that no run pays for importing lark or for LALR."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

from lark import Lark
from lark.common import ParserConf
from lark.parsers.lalr_analysis import LALR_Analyzer, Shift

_FOLDER = Path(__file__).parent
_PREAMBLE = '''"""Made from grammar.lark by `python -m eprime_frontend.build_tables`. Do not edit.

A rule is (symbol, length, method of the tree builder). A state maps a symbol to the next state,
or to ~n to reduce by rule n. Under "" is the reduction for all other symbols. State 0 is the first.
"""

# ruff: noqa: E501
# fmt: off
'''


def tables_text() -> str:
    grammar = (_FOLDER / "grammar.lark").read_text(encoding="utf-8")
    lark = Lark(grammar, parser="lalr", lexer="basic")
    spelling = {terminal.name: terminal.pattern.value for terminal in lark.terminals}
    analyzer = LALR_Analyzer(ParserConf(lark.rules, {}, ["start"]))
    analyzer.compute_lalr()  # type: ignore[no-untyped-call]
    table: Any = analyzer.parse_table
    rules = sorted(lark.rules, key=lambda rule: (rule.origin.name, rule.order))

    # Lark numbers states in hash order; number them as they are reached instead.
    order = [table.start_states["start"]]
    rows = []
    for state in order:
        row = {}
        actions = {spelling.get(name, name): entry for name, entry in table.states[state].items()}
        for symbol, (action, target) in sorted(actions.items()):
            if action is Shift and target not in order:
                order.append(target)
            row[str(symbol)] = order.index(target) if action is Shift else ~rules.index(target)
        for common, _ in Counter(entry for entry in row.values() if entry < 0).most_common(1):
            row = {symbol: entry for symbol, entry in row.items() if entry != common}
            row[""] = common
        rows.append(row)

    described = [(str(r.origin.name), len(r.expansion), str(r.alias or "")) for r in rules]
    return "\n".join(
        [
            _PREAMBLE + f"LAST_STATE = {order.index(table.end_states['start'])}",
            "RULES: list[tuple[str, int, str]] = [",
            *(f"    {rule!r}," for rule in described),
            "]",
            "STATES: list[dict[str, int]] = [",
            *(f"    {row!r}," for row in rows),
            "]\n",
        ]
    )


if __name__ == "__main__":
    (_FOLDER / "tables.py").write_text(tables_text(), encoding="utf-8")
