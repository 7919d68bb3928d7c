"""What plug-ins add to one run, besides passes and dialects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ClassVar, Self, TypeVar

from eprime_dialects.support.errors import UsageError


class Extension:
    """The mark of a kind of class that plug-ins can define: a pattern, a global, a back end, ...

    Loading a plug-in registers each of its classes that derives from this one and sets `name`.
    """

    name: ClassVar[str]

    @classmethod
    def check_definition(cls) -> None:
        """Called when a plug-in defines the class. Raises a `UsageError` if it cannot be used."""


ExtensionT = TypeVar("ExtensionT", bound=Extension)


class Extensions:
    """The classes of one run's plug-ins. Other runs in the process do not see them."""

    def __init__(self, classes: Iterable[type[Extension]] = ()) -> None:
        self._classes = list(classes)
        self._instances: dict[type[Extension], Extension] = {}

    @contextmanager
    def active(self) -> Iterator[Self]:
        """Lets builders, patterns and the evaluator, which get no context, find these classes."""
        token = _active.set(self)
        try:
            yield self
        finally:
            _active.reset(token)

    def search_packages(self) -> None:
        """Add the classes of installed packages, if there is a way to find them."""

    def __bool__(self) -> bool:
        return bool(self._classes)

    def add(self, cls: type[Extension]) -> None:
        if cls not in self._classes:
            cls.check_definition()
            self._classes.append(cls)

    def of_kind(self, kind: type[ExtensionT]) -> list[type[ExtensionT]]:
        """The subclasses of `kind` that are loaded so far, in the order of their definition."""
        return [cls for cls in self._classes if issubclass(cls, kind)]

    def find(self, kind: type[ExtensionT], name: str) -> type[ExtensionT] | None:
        """The subclass of `kind` with this name. Ask for the built-in ones first: a name that no
        `--plugin` defines starts a search of the installed packages, which is slow."""
        found = [cls for cls in self.of_kind(kind) if cls.name == name]
        if not found:
            self.search_packages()
            found = [cls for cls in self.of_kind(kind) if cls.name == name]
        if len(found) > 1:
            raise UsageError(f"Two plug-ins define {name}")
        return found[0] if found else None

    def instance(self, kind: type[ExtensionT], name: str) -> ExtensionT | None:
        """The run's one object of the class that `find` gives."""
        if (cls := self.find(kind, name)) is None:
            return None
        if cls not in self._instances:
            self._instances[cls] = cls()
        made = self._instances[cls]
        assert isinstance(made, kind)
        return made


OUTSIDE_RUNS = Extensions()
"""What a program registers itself, while no run is at work. Each run starts with a copy."""
_active: ContextVar[Extensions] = ContextVar("extensions")


def current_extensions() -> Extensions:
    """Those of the run that is at work in this thread."""
    return _active.get(OUTSIDE_RUNS)
