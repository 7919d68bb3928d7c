"""Writes docs/reference/ops-and-passes.md from the docstrings. `make reference` runs it."""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Iterator

from eprime.commands.opt.run import setting_text
from eprime.compile.registry import our_dialects, our_passes
from eprime_dialects.support.base import Op

_INTRODUCTION = """\
# Ops and passes

Generated from the docstrings by `make reference`. [Architecture](../internals/architecture.md)
gives the syntax of ops, and [Writing a pass](../extending/writing-a-pass.md) shows how to work with
them.
"""


def _lines() -> Iterator[str]:
    yield _INTRODUCTION
    yield "## Passes\n"
    for name, load in our_passes().items():
        settings = " ".join(map(setting_text, dataclasses.fields(load())))
        yield f"### {name}\n"
        if settings:
            yield f"Options, with their defaults: `{settings}`\n"
        for paragraph in (inspect.getdoc(load()) or "").split("\n\n"):
            yield f"```text\n{paragraph}\n```\n" if "→" in paragraph else paragraph + "\n"
    for name, load_dialect in our_dialects().items():
        ops = [op for op in load_dialect().operations if issubclass(op, Op)]
        yield f"## The {name} dialect\n"
        yield f"{inspect.getdoc(inspect.getmodule(ops[0]))}\n"
        yield "| Op | Class | Fields | Meaning |\n|---|---|---|---|"
        for op in ops:
            fields = ", ".join(f"`{field}`" for field, _ in op.fields())
            meaning = " ".join((inspect.getdoc(op) or "").split()).replace("|", "\\|")
            yield f"| `{op.name}` | `{op.__name__}` | {fields} | {meaning} |"
        yield ""


def reference_text() -> str:
    return "\n".join(_lines())


if __name__ == "__main__":
    print(reference_text(), end="")
