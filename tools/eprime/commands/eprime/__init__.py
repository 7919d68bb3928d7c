"""The `eprime` command: Savile Row's command line."""

from __future__ import annotations

from collections.abc import Sequence

from eprime.commands.common.entry import enter


def main(argv: Sequence[str] | None = None) -> int:
    return enter("eprime", "eprime.commands.eprime.run", argv)
