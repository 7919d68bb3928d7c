"""Modules that a release documented and that have since moved. Their old names still import."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "eprime_dialects.capabilities": "eprime_dialects.support.capabilities",
    "eprime_dialects.eprime_types": "eprime_dialects.semantics.eprime_types",
    "eprime_passes.normalise.builder": "eprime_passes.rewriting.builder",
    "eprime_passes.normalise.sweep": "eprime_passes.rewriting.sweep",
}


class MovedModules:
    """A finder and loader that gives the very same module under its old name, on first use."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.append(MovedModules())
