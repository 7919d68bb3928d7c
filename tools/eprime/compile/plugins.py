"""Reading what a plug-in defines: a Python file or module, PDL, or an installed package."""

from __future__ import annotations

import os
import sys
import threading
import traceback
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module, invalidate_caches
from importlib.util import find_spec
from types import ModuleType
from typing import TypeGuard, TypeVar

from xdsl.ir import Dialect
from xdsl.passes import ModulePass

from eprime_dialects.support.errors import Position, UsageError
from eprime_dialects.support.extensions import Extension, Extensions
from eprime_passes.rewriting.global_definition import GlobalConstraint

T = TypeVar("T")
_loading = threading.RLock()
"""Running a file changes `sys.path` and `sys.modules` for a moment."""
_folders: list[str] = []
"""Those of plug-in files that we have put on `sys.path`."""
_siblings: set[str] = set()
"""The modules that the last plug-in file imported from its own folder."""


@dataclass
class Plugin:
    name: str
    passes: dict[str, Callable[[], type[ModulePass]]] = field(default_factory=dict)
    dialects: dict[str, Callable[[], Dialect]] = field(default_factory=dict)
    extensions: list[type[Extension]] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    """Its source files, for errors to point at."""


def read_plugin(path: str, listed: Collection[str] = ()) -> Plugin:
    """The dialects, and the classes with a `name`, that a file and its siblings define.

    A sibling that is among the `listed` plug-ins is left out, since it is loaded on its own.
    """
    siblings: list[ModuleType] = []
    if not os.path.exists(path) and _is_module(path):
        try:
            module, registered = _import(path)
        except Exception as error:
            raise plugin_failure(f"The plug-in {path}", error) from error
    else:
        with _loading, Extensions().active() as registered:
            module, siblings = _run_file(path)
    plugin = Plugin(path, files=[str(each.__file__) for each in (module, *siblings)])
    plugin.extensions += registered.of_kind(Extension)
    others = {os.path.abspath(each) for each in listed}
    homes = {each.__name__ for each in siblings if each.__file__ not in others}
    for item in vars(module).values():
        if isinstance(item, Dialect):
            plugin.dialects[item.name] = _constant(item)
        elif _is_named(item) and item.__module__ in (module.__name__, *homes):
            if issubclass(item, ModulePass):
                plugin.passes[item.name] = _constant(item)
            elif issubclass(item, Extension):
                plugin.extensions.append(item)
    for sibling in siblings:  # A pass may make a constraint that the file itself does not name.
        for item in vars(sibling).values():
            if _is_named(item) and issubclass(item, GlobalConstraint) and item.__module__ in homes:
                plugin.extensions.append(item)
    return plugin


def read_pdl(path: str, dialects: Mapping[str, Callable[[], Dialect]]) -> Plugin:
    """A file of PDL patterns is one pass, named after the file."""
    from xdsl.dialects.pdl import PDL

    from eprime.compile.ir_text import context_with, parse_text, verify_ir
    from eprime_frontend.source import read_source
    from eprime_passes.rewriting.pdl import pdl_pass

    context = context_with({**dialects, "pdl": _constant(PDL)})
    patterns = parse_text(read_source(path), context)
    verify_ir(patterns)
    name = os.path.splitext(os.path.basename(path))[0].replace("_", "-")
    return Plugin(path, {name: _constant(pdl_pass(name, patterns, context))})


def installed_plugins() -> Iterator[Plugin]:
    """The packages with an `xdsl.universe` entry point, and the extensions in its module."""
    from importlib.metadata import entry_points

    for entry in sorted(entry_points(group="xdsl.universe"), key=lambda entry: entry.name):
        if entry.name in ("xdsl", "eprime"):
            continue
        try:
            module, registered = _import(entry.module)
            universe = entry.load()
            plugin = Plugin(entry.name, dict(universe.all_passes), dict(universe.all_dialects))
        except Exception as error:
            raise plugin_failure(f"The installed plug-in {entry.name}", error) from error
        plugin.extensions += registered.of_kind(Extension)
        for item in vars(module).values():
            # A rule for a built-in stage acts without being named, so it needs --plugin.
            if _is_named(item) and issubclass(item, Extension) and not getattr(item, "STAGE", None):
                plugin.extensions.append(item)
        yield plugin


def plugin_failure(who: str, error: BaseException, files: Collection[str] = ()) -> UsageError:
    """An error that points at the last line of those files that ran."""
    where = None
    for frame in traceback.extract_tb(error.__traceback__):
        if frame.filename in files:
            where = Position(frame.filename, frame.lineno or 1, (frame.colno or 0) + 1)
    return UsageError(f"{who} failed: {type(error).__name__}: {error}", where)


def _is_named(item: object) -> TypeGuard[type]:
    return isinstance(item, type) and isinstance(vars(item).get("name"), str)


def _is_module(name: str) -> bool:
    if name.endswith(".py") or not all(map(str.isidentifier, name.split("."))):
        return False
    return find_spec(name.partition(".")[0]) is not None


@cache
def _import(name: str) -> tuple[ModuleType, Extensions]:
    """A module, and what it registers. It runs only once, and later runs need that too."""
    with Extensions().active() as registered:
        return import_module(name), registered


def _run_file(path: str) -> tuple[ModuleType, list[ModuleType]]:
    """The file as a module, and the modules that it imported from its folder."""
    try:
        with open(path, "rb") as file:
            code = file.read()
    except OSError as error:
        raise UsageError(f"Cannot read the plug-in {path}: {error.strerror}") from None
    # Dataclasses look a class's module up by name, so it must be listed.
    module = ModuleType(f"<eprime plug-in {os.path.abspath(path)}>")
    module.__file__ = path
    sys.modules[module.__name__] = module
    folder = os.path.dirname(os.path.abspath(path))
    # Two plug-ins may each have a sibling of the same name.
    for name in [name for name in sys.modules if name in _siblings or _is_hidden(name, folder)]:
        del sys.modules[name]
    _siblings.clear()
    before = set(sys.modules)
    sys.path.insert(0, folder)
    invalidate_caches()
    # Byte code is dated to the second, so it could outlive a quick edit of a sibling.
    writes_none, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    except Exception as error:
        sys.modules.pop(module.__name__, None)
        ran = [frame.filename for frame in traceback.extract_tb(error.__traceback__)]
        files = [path, *[name for name in ran if os.path.dirname(name) == folder]]
        raise plugin_failure(f"The plug-in {path}", error, files) from error
    finally:
        sys.dont_write_bytecode = writes_none
        sys.path.remove(folder)
        _keep_on_path(folder)
        _siblings.update(name for name in set(sys.modules) - before if _lies_in(name, folder))
    return module, [sys.modules[name] for name in sorted(_siblings)]


def _keep_on_path(folder: str) -> None:
    """For imports inside functions: behind all packages, but ahead of earlier plug-ins."""
    others = [each for each in sys.path if each not in _folders]
    if folder not in others:
        _folders[:] = dict.fromkeys([folder, *_folders])
        sys.path[:] = others + _folders


def _is_hidden(name: str, folder: str) -> bool:
    """Whether the module is an earlier plug-in's, and this folder has one of the same name."""
    if not any(_lies_in(name, other) for other in _folders if other != folder):
        return False
    stem = os.path.join(folder, name.partition(".")[0])
    return os.path.isfile(f"{stem}.py") or os.path.isdir(stem)


def _lies_in(name: str, folder: str) -> bool:
    stem = os.path.join(folder, *name.split("."))
    file = getattr(sys.modules[name], "__file__", None)
    is_ours = name.partition(".")[0].partition("_")[0] == "eprime"
    return not is_ours and file in (f"{stem}.py", os.path.join(stem, "__init__.py"))


def _constant(item: T) -> Callable[[], T]:
    return lambda: item
