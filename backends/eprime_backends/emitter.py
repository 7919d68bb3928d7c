"""What every format offers: IR in, text out. Running a solver on it is `eprime_solvers`' job."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, cast

from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.target import Target

from eprime_dialects.support.capabilities import Capabilities
from eprime_dialects.support.extensions import Extension

T = TypeVar("T")


class GaveUp(Exception):
    """A translation or a solver reached a limit, of its own or of the request, before its end."""


class Answer(NamedTuple):
    """One solution."""

    cells: Sequence[int]
    """The value of every cell of every `find` op, in the order of the ops. Booleans are 0 or 1."""
    objective: tuple[int, ...] = ()
    """The value of each level of the objective."""


@dataclass(frozen=True)
class Emitter(Target, Extension):
    """An xDSL target that writes a solver's input.

    A subclass is a frozen dataclass. Its fields are its settings, as in `-t 'minion{seed=1}'`,
    and its `name` is also its flag.
    """

    suffix: ClassVar[str]
    """Of the emitted file, with its dot."""
    dialect: ClassVar[str]
    """The one dialect that `emit` reads."""
    file_kind: ClassVar[str] = "file"
    """What the line "Created output ..." calls the emitted file."""
    option_names: ClassVar[Mapping[str, str]] = {}
    """For a field, the option that sets it, if that has another name."""

    _latest: list[object] = field(default_factory=list, init=False, repr=False, compare=False)

    @property
    @abstractmethod
    def capabilities(self) -> Capabilities:
        """What it takes natively. The pipeline is built from this and from `dialect`."""

    @classmethod
    def from_options(cls, options: Any) -> Self:
        """The back end as a run's flags set it up. A field takes the option of its own name.

        The flag `-NAME-bin` sets the field `binary`.
        """
        renamed = {"binary": f"{cls.name.replace('-', '_')}_bin", **cls.option_names}
        names = {each.name: renamed.get(each.name, each.name) for each in fields(cls) if each.init}
        return cls(
            **{key: getattr(options, name) for key, name in names.items() if hasattr(options, name)}
        )

    def sizes(self, module: ModuleOp) -> Mapping[str, int]:
        """The size of the emitted file, as `.info` entries such as `SATClauses`."""
        return {}

    def translated(self, module: ModuleOp, make: Callable[[ModuleOp], T], anew: bool = False) -> T:
        """`make(module)`, kept from one call to the next: emitting and solving share the work."""
        if anew or not self._latest or self._latest[0] is not module:
            self._latest[:] = module, make(module)
        return cast(T, self._latest[1])

    def forget_translation(self) -> None:
        """For `solve`: the module may be changed before it is solved again."""
        self._latest.clear()
