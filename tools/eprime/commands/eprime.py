"""The `eprime` command: Savile Row's command line."""

from __future__ import annotations

from collections.abc import Sequence

from eprime.commands.entry import enter


def main(argv: Sequence[str] | None = None) -> int:
    return enter("eprime", "eprime.commands.run_model", argv)
