"""Loading other people's passes, from a Python file or through xDSL's entry points."""

from __future__ import annotations

import os
import sys
import traceback
from collections.abc import Callable, Collection, Mapping
from types import ModuleType
from typing import TYPE_CHECKING, Any

from xdsl.ir import Dialect
from xdsl.passes import ModulePass

from eprime_dialects.errors import Position, UsageError
from eprime_dialects.extensions import Extension
from eprime_passes.sat.encodings import encoding_names
from eprime_passes.sat.encodings.base import Encoding
from eprime_passes.sat.to_clauses import EncodePass

if TYPE_CHECKING:
    from eprime.compile.registry import Registry


def load_plugin_file(path: str, registry: Registry) -> None:
    """Register each dialect, and each pass and SAT encoding with a `name`, that a file defines."""
    module = _run_file(path)
    found = False
    for item in vars(module).values():
        if isinstance(item, Dialect) and item.name not in (*registry.dialects, "builtin"):
            registry.dialects[item.name] = _constant(item)
            found = True
        if not isinstance(item, type) or item.__module__ != module.__name__:
            continue
        name = vars(item).get("name")
        if name and issubclass(item, Extension):
            registry.extensions.add(item)
            found = True
        if name and issubclass(item, ModulePass):
            _add_pass(registry, name, _constant(item), path)
            found = True
        elif name and issubclass(item, Encoding):
            if name in encoding_names(item.FAMILY) or (item.FAMILY, name) in registry.encodings:
                raise UsageError(f"The plug-in {path} defines {name}, which already exists")
            registry.encodings[item.FAMILY, name] = item
            found = True
    if not found:
        raise UsageError(
            f"The plug-in {path} defines no pass and no SAT encoding",
            hint="Give a subclass of ModulePass, or of an encoding class, a `name`.",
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
        registry.plugin_names.append(entry.name)
        for item in vars(sys.modules[entry.module]).values():
            # A rule for a built-in stage acts without being named, so it needs --plugin.
            is_extension = isinstance(item, type) and issubclass(item, Extension)
            if is_extension and "name" in vars(item) and not getattr(item, "STAGE", None):
                registry.extensions.add(item)
        for name, loader in passes.items():
            registry.passes.setdefault(name, loader)
        for name, loader in dialects.items():
            registry.dialects.setdefault(name, loader)


def encode_pass_with(encodings: Mapping[tuple[str, str], type[Any]]) -> type[ModulePass]:
    """`sat-encode` with further encodings, which other runs in this process do not see."""

    class ExtendedEncodePass(EncodePass):
        def encoding(self, family: str, name: str) -> Any:
            return encodings.get((family, name)) or super().encoding(family, name)

    return ExtendedEncodePass


def plugin_failure(who: str, error: BaseException, files: Collection[str] = ()) -> UsageError:
    """An error that points at the last line of those files that ran."""
    where = None
    for frame in traceback.extract_tb(error.__traceback__):
        if frame.filename in files:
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
        raise plugin_failure(f"The plug-in {path}", error, [path]) from error
    return module


def _add_pass(registry: Registry, name: str, loader: Callable[[], Any], path: str) -> None:
    if name in registry.passes:
        raise UsageError(f"The plug-in {path} defines the pass {name}, which already exists")
    registry.passes[name] = loader


def _constant(item: Any) -> Callable[[], Any]:
    return lambda: item
