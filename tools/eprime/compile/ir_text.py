"""IR as text: reading, verifying and printing it, with the version of its format."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import IO, Protocol

from xdsl.context import Context
from xdsl.dialects.builtin import (
    Builtin,
    FileLineColLoc,
    IntAttr,
    IntegerAttr,
    ModuleOp,
    StringAttr,
    UnknownLoc,
)
from xdsl.ir import Block, Dialect, Operation, SSAValue
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.utils.exceptions import ParseError, VerifyException

from eprime_dialects.support.errors import ModelError
from eprime_dialects.support.legend import legend_of
from eprime_frontend.source import Locator, Source

IR_VERSION = 3
"""Version 1 held integer fields as `#builtin.int`. An op converts them when it is made.

Version 3 adds the legend, and in the `sat` dialect the encodings of numbers and constraints. Any
other module is still written as version 2.
"""
_VERSION_KEY = "eprime.ir_version"
_VERSION_TEXT = re.compile(r'(?m)^[^/\n]*?[{,] *(eprime\.ir_version"? *= *(\d{1,20}))')


class DialectSource(Protocol):
    """A registry: the dialects that it knows, and a way to look for more."""

    dialects: dict[str, Callable[[], Dialect]]

    def search_packages(self) -> None: ...


class _LocatingParser(Parser):
    """Gives an op without a `loc` its place in the IR file, for errors to point at."""

    locator: Locator

    def parse_operation(self) -> Operation:
        line, column = self.locator.line_and_column(self.pos)
        op = super().parse_operation()
        if isinstance(op.location, UnknownLoc):
            op.location = FileLineColLoc(
                StringAttr(self.locator.source.name), IntAttr(line), IntAttr(column)
            )
        return op


def parse_ir(source: Source, registry: DialectSource) -> ModuleOp:
    locator = Locator(source)
    # Looked for in the text, since a newer format may not parse at all.
    if (stated := _VERSION_TEXT.search(source.text)) and int(stated[2]) > IR_VERSION:
        raise ModelError(
            f"This IR has format version {stated[2]}, and this eprime reads up to {IR_VERSION}",
            locator.position(*stated.span(1)),
            "Upgrade eprime, or print the IR again from the model.",
        )
    used = re.findall(r'(?m)^\s*(?:%\S+ = )?"?(\w+)\.', source.text)
    names_a_global = re.search(r'constraint ?= ?"', source.text)  # It may be a package's.
    if names_a_global or not set(used) <= {"builtin", *registry.dialects}:
        registry.search_packages()
    module = parse_text(source, context_with(registry.dialects))
    module.attributes.pop(_VERSION_KEY, None)
    return module


def context_with(dialects: Mapping[str, Callable[[], Dialect]]) -> Context:
    context = Context()
    context.load_dialect(Builtin)
    for name, loader in dialects.items():
        context.register_dialect(name, loader)
    return context


def parse_text(source: Source, context: Context) -> ModuleOp:
    locator = Locator(source)
    parser = None
    try:
        parser = _LocatingParser(context, source.text, source.name)
        parser.locator = locator
        return parser.parse_module()
    except ParseError as error:
        raise locator.error(error.msg, error.span.start, error.span.end) from None
    except (VerifyException, ValueError, OverflowError, RecursionError) as error:
        at = parser.pos if parser else 0
        raise locator.error(f"This is not valid IR: {error}", at, at) from None


def verify_ir(module: ModuleOp, after: str | None = None) -> None:
    """Verify every op, and that each value is defined before it is used."""
    try:
        if len(module.body.blocks) != 1:
            raise ModelError("the module must hold one block", module.location)
        _verify_block(module.body.block, set())
    except ModelError as error:
        stage = f" after the pass {after}" if after else ""
        fault = error.diagnostic
        raise ModelError(
            f"The IR does not verify{stage}: {fault.message}", fault.position
        ) from None


def _verify_block(block: Block, visible: set[SSAValue]) -> None:
    defined: list[SSAValue] = list(block.args)
    visible.update(defined)
    for op in block.ops:
        try:
            if op.parent is not block:
                raise VerifyException("it does not know its block")
            if not visible.issuperset(op.operands):
                raise VerifyException("an operand is not defined before it is used")
            for region in op.regions:
                for inner in region.blocks:
                    _verify_block(inner, visible)
            op.verify(verify_nested_ops=False)
        except VerifyException as error:
            raise ModelError(f"{op.name}: {str(error).strip()}", op.location) from None
        visible.update(op.results)
        defined += op.results
    visible.difference_update(defined)


def print_ir(
    module: ModuleOp, output: IO[str], *, locations: bool = False, generic: bool = False
) -> None:
    first = module.body.block.first_op
    needs_newest = legend_of(module) or (first is not None and first.dialect_name() == "sat")
    module.attributes[_VERSION_KEY] = IntegerAttr(IR_VERSION if needs_newest else 2, 64)
    try:
        Printer(output, print_debuginfo=locations, print_generic_format=generic).print_op(module)
    finally:
        del module.attributes[_VERSION_KEY]
    output.write("\n")
