"""Loading other people's passes, from a Python file or through xDSL's entry points."""

from __future__ import annotations

import os
import sys
import traceback
from collections.abc import Callable
from types import ModuleType
from typing import TYPE_CHECKING, Any

from xdsl.ir import Dialect
from xdsl.passes import ModulePass

from eprime_dialects.errors import Position, UsageError

if TYPE_CHECKING:
    from eprime.registry import Registry


def load_plugin_file(path: str, registry: Registry) -> None:
    """Register every pass and dialect that the file defines."""
    module = _run_file(path)
    found = False
    for item in vars(module).values():
        if isinstance(item, Dialect) and item.name not in (*registry.dialects, "builtin"):
            registry.dialects[item.name] = _constant(item)
        elif not isinstance(item, type) or item.__module__ != module.__name__:
            continue
        elif issubclass(item, ModulePass) and "name" in vars(item):
            _add_pass(registry, item.name, _constant(item), path)
            found = True
    if not found:
        raise UsageError(
            f"The plug-in {path} defines no pass and no SAT encoding",
            hint="A pass is a subclass of xdsl.passes.ModulePass with a name.",
        )


def load_installed_plugins(registry: Registry) -> None:
    from importlib.metadata import entry_points

    for entry in sorted(entry_points(group="xdsl.universe"), key=lambda entry: entry.name):
        if entry.name in ("xdsl", "eprime"):
            continue
        try:
            universe = entry.load()
            passes, dialects = universe.all_passes, universe.all_dialects
        except Exception as error:
            raise plugin_failure(f"The installed plug-in {entry.name}", error) from error
        for name, loader in passes.items():
            registry.passes.setdefault(name, loader)
        for name, loader in dialects.items():
            registry.dialects.setdefault(name, loader)


def plugin_failure(who: str, error: BaseException, file: str | None = None) -> UsageError:
    """An error that points at the last line of `file` that ran."""
    where = None
    for frame in traceback.extract_tb(error.__traceback__):
        if frame.filename == file:
            where = Position(frame.filename, frame.lineno or 1, (frame.colno or 0) + 1)
    return UsageError(f"{who} failed: {type(error).__name__}: {error}", where)


def _run_file(path: str) -> ModuleType:
    try:
        with open(path, "rb") as file:
            code = file.read()
    except OSError as error:
        raise UsageError(f"Cannot read the plug-in {path}: {error.strerror}") from None
    # Dataclasses look a class's module up by name, so it must be listed.
    module = ModuleType(f"<eprime plug-in {os.path.abspath(path)}>")
    module.__file__ = path
    sys.modules[module.__name__] = module
    try:
        exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    except Exception as error:
        sys.modules.pop(module.__name__, None)
        raise plugin_failure(f"The plug-in {path}", error, path) from error
    return module


def _add_pass(registry: Registry, name: str, loader: Callable[[], Any], path: str) -> None:
    if name in registry.passes:
        raise UsageError(f"The plug-in {path} defines the pass {name}, which already exists")
    registry.passes[name] = loader


def _constant(item: Any) -> Callable[[], Any]:
    return lambda: item
