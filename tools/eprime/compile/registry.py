"""All that one run can name: what is ours, of `--plugin` files, and of installed packages."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from xdsl.ir import Dialect
from xdsl.passes import ModulePass
from xdsl.utils.arg_spec import ArgSpec

from eprime_dialects.support.base import LEVELS
from eprime_dialects.support.errors import UsageError
from eprime_dialects.support.extensions import OUTSIDE_RUNS, Extension, Extensions
from eprime_passes import all_passes

if TYPE_CHECKING:
    from eprime.compile.plugins import Plugin

PassLoader = Callable[[], type[ModulePass]]


def _pass_loader(module: str, name: str) -> PassLoader:
    return lambda: getattr(import_module(module), name)


def our_dialects() -> dict[str, Callable[[], Dialect]]:
    def loader(name: str) -> Callable[[], Dialect]:
        return lambda: getattr(import_module(f"eprime_dialects.{name}"), name.title())

    return {name: loader(name) for name in LEVELS}


def our_passes() -> dict[str, PassLoader]:
    with_minion = _pass_loader("eprime.compile.filter_with_minion", "FilterWithMinionPass")
    return {**all_passes(), "unrolled-filter-with-minion": with_minion}


def stock_passes() -> dict[str, PassLoader]:
    """The passes of xDSL that work on any dialect."""
    places = {
        "canonicalize": ("canonicalize", "CanonicalizePass"),
        "cse": ("common_subexpression_elimination", "CommonSubexpressionElimination"),
        "dce": ("dead_code_elimination", "DeadCodeElimination"),
    }
    return {
        name: _pass_loader(f"xdsl.transforms.{module}", cls)
        for name, (module, cls) in places.items()
    }


def is_built_in(pass_class: type[ModulePass]) -> bool:
    return pass_class.name in our_passes()


def dialect_of(pass_class: type[ModulePass]) -> str | None:
    """The dialect that a pass reads, if it says. Ours are named after it."""
    declared: str | None = getattr(pass_class, "DIALECT", None)
    if declared is None and is_built_in(pass_class):
        return pass_class.name.partition("-")[0]
    if declared is not None and declared not in LEVELS:
        raise UsageError(
            f"The pass {pass_class.name} has DIALECT = {declared!r}, which is not a dialect",
            hint=f"The dialects are: {', '.join(LEVELS)}.",
        )
    return declared


class Registry(Extensions):
    """Passes, dialects and extensions. Packages are only searched for a name that is unknown."""

    def __init__(self, plugin_files: Sequence[str] = (), skipped: Sequence[str] = ()) -> None:
        super().__init__(OUTSIDE_RUNS.of_kind(Extension))
        self.passes = {**our_passes(), **stock_passes()}
        self.dialects = our_dialects()
        self.plugin_names: list[str] = []
        """The plug-in files, and the installed packages that have been loaded."""
        self.plugin_files: list[str] = []
        """The source files of the plug-in files, with the siblings that they import."""
        self.staged_rules: list[str] = []
        """The plug-ins' rules that join a built-in stage. Those `skipped` are only named here."""
        self._skipped = skipped
        self._searched_packages = False
        for path in dict.fromkeys(plugin_files):
            self._add_file(path, plugin_files)

    def without_rules(self) -> Registry:
        """Only what a model needs of the plug-ins: their constraints."""
        from eprime_passes.rewriting.global_definition import GlobalConstraint

        plain = Registry()
        plain._classes = [*self.of_kind(GlobalConstraint)]
        plain.plugin_files, plain._searched_packages = self.plugin_files, True
        return plain

    def _add_file(self, path: str, listed: Sequence[str]) -> None:
        from eprime.compile.plugins import read_pdl, read_plugin

        if path.endswith((".pdl", ".mlir")):
            plugin = read_pdl(path, self.dialects)
        else:
            plugin = read_plugin(path, listed)
        if taken := [name for name in plugin.passes if name in self.passes]:
            raise UsageError(
                f"The plug-in {path} defines the pass {taken[0]}, which already exists"
            )
        new_dialects = set(plugin.dialects) - {*self.dialects, "builtin"}
        if not (plugin.passes or plugin.extensions or new_dialects):
            raise UsageError(
                f"The plug-in {path} defines no pass and no other extension",
                hint="Give a subclass of ModulePass, or of a kind of extension, a `name`.",
            )
        self._add(plugin)

    def _add(self, plugin: Plugin) -> None:
        self.plugin_names.append(plugin.name)
        self.plugin_files += plugin.files
        for name, load_pass in plugin.passes.items():
            self.passes.setdefault(name, load_pass)
        for name, load_dialect in plugin.dialects.items():
            if name != "builtin":
                self.dialects.setdefault(name, load_dialect)
        for extension in plugin.extensions:
            if is_staged := getattr(extension, "STAGE", None):
                self.staged_rules.append(extension.name)
            if not (is_staged and extension.name in self._skipped):
                self.add(extension)

    def search_packages(self) -> None:
        if not self._searched_packages:
            from eprime.compile.plugins import installed_plugins

            self._searched_packages = True
            for plugin in installed_plugins():
                self._add(plugin)

    def pass_class(self, name: str) -> type[ModulePass]:
        if name not in self.passes:
            self.search_packages()
        if name not in self.passes:
            from eprime_frontend.diagnostics import nearest

            close = nearest(name, self.passes)
            hint = f"Did you mean {close}?" if close else "eprime-opt --list-passes lists them."
            raise UsageError(f"There is no pass named {name}", hint=hint)
        return self.passes[name]()

    def dialect_read_by(self, name: str) -> str | None:
        return dialect_of(self.pass_class(name))

    def make_pass(self, spec: ArgSpec) -> ModulePass:
        pass_class = self.pass_class(spec.name)
        try:
            return pass_class.from_spec(spec)
        except ValueError as error:
            raise UsageError(f"Bad options in {spec}: {error}") from None
