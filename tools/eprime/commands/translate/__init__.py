"""The `eprime-translate` command: IR or a model to a solver's format, and solutions back."""

from __future__ import annotations

from collections.abc import Sequence

from eprime.commands.common.entry import enter


def main(argv: Sequence[str] | None = None) -> int:
    return enter("eprime-translate", "eprime.commands.translate.run", argv)
