"""What one source of parameters holds, once it has been read."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node

if TYPE_CHECKING:
    from eprime_frontend.data_files.raw import Datum


class Supply(NamedTuple):
    """One file, or one mapping or table from Python, which has no locator."""

    locator: Locator | None
    entries: list[Node | Datum]
