"""From a model and its parameters to the `eprime` dialect."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Region

from eprime_dialects.semantics.eprime_types import Signature
from eprime_dialects.semantics.notation import NO_LEGEND, Legend
from eprime_dialects.support.context import Reporter
from eprime_dialects.support.errors import LimitError, ModelError, Position
from eprime_dialects.support.legend import with_legend
from eprime_frontend.checking.context import Loading, TextContext
from eprime_frontend.checking.names import NameListener
from eprime_frontend.checking.parameters import Parameters
from eprime_frontend.checking.scope import Scope
from eprime_frontend.checking.statements import ModelChecker
from eprime_frontend.data_files.wanted import Wanted, enums_listed, givens_of
from eprime_frontend.members import Members
from eprime_frontend.parsing.parser import parse
from eprime_frontend.source import MAX_DEPTH, Locator, Source, too_large
from eprime_frontend.syntax import Node


def load_model(
    model: Source,
    parameters: Sequence[object] = (),
    *,
    values: Mapping[str, object] | None = None,
    reporter: Reporter | None = None,
    constraints: Mapping[str, Signature] | None = None,
    allow_unbound: bool = False,
    strict: bool = False,
    max_depth: int = MAX_DEPTH,
    max_memory: int | None = None,
    listener: NameListener | None = None,
    extra: Source | None = None,
) -> ModuleOp:
    """Parse and check a model. Whatever needs values to be computed is left to the unroller.

    Each of `parameters` is a `Source`, whose name's ending gives its format, or as `values` is, a
    mapping or a table of pandas.
    `constraints` has the global constraints that can be called. With `allow_unbound`, a `given`
    that has no value becomes an `eprime.unbound`. `strict` refuses what Savile Row does not accept.
    `extra` holds further constraints, and any lettings that they need.
    The error that is raised has all independent errors as its `diagnostics`.
    """
    loading = Loading({} if constraints is None else constraints, strict, max_depth, max_memory)
    with _raising_errors(loading, model):
        locator = loading.admit(model)
        statements = parse(locator, loading.errors, max_depth, is_model=True)
        loading.enums |= {enum.name: Members(enum) for enum in enums_listed(statements)}
        supplied = Parameters(loading, givens_of(statements, locator))
        supplied.add(parameters if values is None else [*parameters, values])
        context = TextContext(loading, locator, Scope(), listener)
        checker = ModelChecker(context, supplied, allow_unbound)
        checker.model(statements)
        if extra:
            loading.strict = False
            context = TextContext(loading, Locator(extra), context.names.scope)
            ModelChecker(context, supplied, allow_unbound).model(_constraints(extra, loading))
    if reporter:
        for name, where in supplied.surplus().items():
            reporter.warn(f"the model has no 'given {name}'", where)
    return with_legend(ModuleOp(Region(loading.block)), checker.legend())


def load_lettings(
    source: Source,
    max_depth: int = MAX_DEPTH,
    *,
    constraints: Mapping[str, Signature] | None = None,
    wanted: Mapping[str, Wanted] | None = None,
    legend: Legend = NO_LEGEND,
    is_partial: bool = False,
    max_memory: int | None = None,
) -> ModuleOp:
    """A parameter or solution file alone. `wanted` and `legend` are those of its model.

    With `is_partial`, a matrix that is indexed by names may leave some out.
    """
    loading = Loading({} if constraints is None else constraints, False, max_depth, max_memory)
    loading.enums |= {name: Members(enum) for name, enum in legend.enums.items()}
    supplied = Parameters(loading, wanted, is_partial)
    supplied.wanted_cells = {name: legend.of(name).cells for name in wanted or ()}
    with _raising_errors(loading, source):
        supplied.add([source])
    return with_legend(ModuleOp(Region(loading.block)), supplied.scope.legend())


def _constraints(source: Source, loading: Loading) -> list[Node]:
    locator = Locator(source)
    statements = parse(locator, loading.errors, loading.max_depth, is_model=True)
    for each in statements:
        if each.kind not in ("language", "letting", "definition", "such", "broken"):
            message = "this file can only add lettings and constraints to the model"
            loading.errors.add(ModelError(message, locator.position(each.start, each.end)))
    loading.errors.raise_any()
    return statements


@contextmanager
def _raising_errors(loading: Loading, source: Source) -> Iterator[None]:
    """Raise the errors that the block listed. A limit ends the block, and is one more error."""
    try:
        yield
    except LimitError as error:
        loading.errors.add(error)
    except MemoryError as error:
        error.__traceback__ = None  # It holds the data, and a message needs some room.
        loading.errors.add(too_large((loading.latest or source).name))
    except RecursionError:  # The caller has not raised Python's recursion limit for `max_depth`.
        where = Position(source.name, 1, 1)
        loading.errors.add(
            LimitError("an expression is nested too deeply for Python's stack", where)
        )
    loading.errors.raise_any()
