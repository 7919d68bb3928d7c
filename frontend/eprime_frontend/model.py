"""From a model and its parameters to the `eprime` dialect."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Region

from eprime_dialects.context import Reporter
from eprime_dialects.errors import LimitError, ModelError, Position
from eprime_frontend.emitter import Binding
from eprime_frontend.parser import MAX_DEPTH, Parser
from eprime_frontend.source import Locator, Source
from eprime_frontend.statements import LettingChecker, ModelChecker
from eprime_frontend.syntax import Node


def load_model(
    model: Source,
    parameters: Sequence[Source] = (),
    *,
    values: Mapping[str, object] | None = None,
    reporter: Reporter | None = None,
    allow_unbound: bool = False,
    max_depth: int = MAX_DEPTH,
) -> ModuleOp:
    """Parse and check a model. Whatever needs values to be computed is left to the unroller.

    A parameter source whose name ends in .json is JSON; `values` are parameters from Python.
    With `allow_unbound`, a `given` that has no value becomes an `eprime.unbound`.
    """
    block = Block()
    locator = Locator(model)
    statements = Parser(locator, max_depth).parse()
    supplied: dict[str, Binding] = {}
    for source in parameters:
        _add_lettings(block, supplied, source, max_depth)
    if values:
        _add_values(block, supplied, values)
    with _stack_guard(model):
        ModelChecker(block, locator, max_depth).model(statements, supplied, allow_unbound)
    if reporter:
        for name, binding in supplied.items():
            reporter.warn(f"the model has no 'given {name}'", binding.where)
    return ModuleOp(Region(block))


def load_lettings(source: Source, max_depth: int = MAX_DEPTH) -> ModuleOp:
    """A parameter or solution file alone."""
    block = Block()
    _add_lettings(block, {}, source, max_depth)
    return ModuleOp(Region(block))


def _add_lettings(block: Block, scope: dict[str, Binding], source: Source, max_depth: int) -> None:
    locator = Locator(source)
    if source.name.lower().endswith(".json"):
        from eprime_frontend.data import json_lettings

        statements = list(json_lettings(locator))
    else:
        statements = Parser(locator, max_depth).parse()
    checker = LettingChecker(block, locator, max_depth)
    checker.scope = scope
    with _stack_guard(source):
        checker.parameter_file(statements)


def _add_values(block: Block, scope: dict[str, Binding], values: Mapping[str, object]) -> None:
    from eprime_frontend.data import literal_of

    checker = LettingChecker(block, None, MAX_DEPTH)
    checker.scope = scope
    for name, data in values.items():
        if not isinstance(name, str):
            raise ModelError(f"the name of a parameter must be a string, not {name!r}")
        literal = Node("literal", literal_of(name, data, None))
        checker.parameter_file([Node("letting", Node("NAME", name), [literal])])


@contextmanager
def _stack_guard(source: Source) -> Iterator[None]:
    """For callers that have not raised Python's recursion limit to suit `max_depth`."""
    try:
        yield
    except RecursionError:
        where = Position(source.name, 1, 1)
        raise LimitError("an expression is nested too deeply for Python's stack", where) from None
