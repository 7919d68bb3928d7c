"""The `eprime-lsp` command: a language server on standard input and output."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from importlib.util import find_spec

from eprime import __version__
from eprime.commands.common.pipes import quietly


def main(argv: Sequence[str] | None = None) -> int:
    return quietly(lambda: _main(argv))


def _main(argv: Sequence[str] | None) -> int:
    description = "A language server for Essence Prime. An editor starts it."
    parser = argparse.ArgumentParser(prog="eprime-lsp", description=description)
    parser.add_argument("--stdio", action="store_true", help="talk on standard input (always so)")
    parser.add_argument("--version", action="version", version=f"eprime {__version__}")
    parser.parse_args(argv)
    if find_spec("pygls") is None:
        print("ERROR: eprime-lsp needs pygls.\n  hint: Install the lsp extra.", file=sys.stderr)
        return 1
    from eprime.editor.server import serve

    serve()
    return 0
