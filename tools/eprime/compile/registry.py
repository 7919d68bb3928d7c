"""Dialects and passes by name: ours, those of `--plugin` files, and those of installed packages."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from xdsl.ir import Dialect
from xdsl.passes import ModulePass
from xdsl.utils.arg_spec import ArgSpec

from eprime_dialects.errors import UsageError
from eprime_dialects.extensions import Extensions
from eprime_passes import all_passes

PassLoader = Callable[[], type[ModulePass]]


def _loader(module: str, name: str) -> Callable[[], Any]:
    return lambda: getattr(import_module(module), name)


def our_dialects() -> dict[str, Callable[[], Dialect]]:
    names = ("eprime", "unrolled", "flat", "sat")
    return {name: _loader(f"eprime_dialects.{name}", name.title()) for name in names}


def our_passes() -> dict[str, PassLoader]:
    with_minion = _loader("eprime.compile.filter_with_minion", "FilterWithMinionPass")
    return {**all_passes(), "unrolled-filter-with-minion": with_minion}


class Registry:
    """What one run can name. Installed packages are only searched for a name that is unknown."""

    def __init__(self, plugin_files: Sequence[str] = ()) -> None:
        self.passes = our_passes()
        self.dialects = our_dialects()
        self.encodings: dict[tuple[str, str], type[Any]] = {}
        """The SAT encodings of plug-in files, by family and name."""
        self.extensions = Extensions(self.search_packages)
        self.plugin_names = list(plugin_files)
        """The plug-in files, and the installed packages that have been loaded."""
        self._searched_packages = False
        if plugin_files:
            from eprime.compile.plugins import encode_pass_with, load_plugin_file

            for path in plugin_files:
                load_plugin_file(path, self)
            if self.encodings:
                self.passes["sat-encode"] = lambda: encode_pass_with(self.encodings)

    def search_packages(self) -> None:
        if not self._searched_packages:
            from eprime.compile.plugins import load_installed_plugins

            self._searched_packages = True
            load_installed_plugins(self)

    def pass_class(self, name: str) -> type[ModulePass]:
        if name not in self.passes:
            self.search_packages()
        if name not in self.passes:
            from eprime_frontend.diagnostics import nearest

            close = nearest(name, self.passes)
            hint = f"Did you mean {close}?" if close else "eprime-opt --list-passes lists them."
            raise UsageError(f"There is no pass named {name}", hint=hint)
        return self.passes[name]()

    def make_pass(self, spec: ArgSpec) -> ModulePass:
        pass_class = self.pass_class(spec.name)
        if spec.name == "sat-encode" and not self._knows_encodings(spec):
            self.search_packages()  # Importing a package's entry point registers its encodings.
        try:
            return pass_class.from_spec(spec)
        except ValueError as error:
            raise UsageError(f"Bad options in {spec}: {error}") from None

    def _knows_encodings(self, spec: ArgSpec) -> bool:
        from eprime_passes.sat.encodings import encoding_names

        return all(
            name in encoding_names(family) or (family, name) in self.encodings
            for option, family in (("amo", "amo"), ("pb", "pb"), ("sum", "pb"), ("table", "table"))
            for name in spec.parameters.get(option, ())
        )
