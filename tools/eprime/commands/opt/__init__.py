"""The `eprime-opt` command: runs passes on a model or IR, and prints IR."""

from __future__ import annotations

from collections.abc import Sequence

from eprime.commands.common.entry import enter


def main(argv: Sequence[str] | None = None) -> int:
    return enter("eprime-opt", "eprime.commands.opt.run", argv)
