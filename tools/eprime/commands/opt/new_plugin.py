"""`eprime-opt --new KIND NAME`: a folder with a working plug-in, its test and a `lit.cfg`."""

from __future__ import annotations

import keyword
import re
import shutil
from collections.abc import Collection
from pathlib import Path

from eprime_dialects.support.errors import UsageError

_STARTERS = Path(__file__).parent / "starters"
"""For each kind, KIND.py.in or KIND.pdl.in, and its test KIND.eprime.in."""
_NAME = re.compile(r"[a-z][a-z0-9]*([-_][a-z0-9]+)*")


def kinds() -> list[str]:
    return sorted(path.name.partition(".")[0] for path in _STARTERS.glob("*.eprime.in"))


def write_starter(kind: str, name: str, taken: Collection[str]) -> list[Path]:
    """Write the files into a new folder `name`, which is none of `taken`, and return them."""
    if kind not in kinds():
        raise UsageError(
            f"There is no kind of plug-in named {kind}",
            hint=f"The kinds are: {', '.join(kinds())}.",
        )
    module = name.replace("-", "_")
    if not _NAME.fullmatch(name) or keyword.iskeyword(module):
        raise UsageError(
            f"'{name}' cannot be the name of a plug-in",
            hint="Use lower-case words joined by hyphens, such as my-rule.",
        )
    words = {
        "<name>": module.replace("_", "-"),
        "<module>": module,
        "<Class>": module.title().replace("_", ""),
    }
    if words["<name>"] in taken or module in taken:
        raise UsageError(f"The name {name} is taken by a part of eprime")
    folder = Path(name)
    files = {folder / "lit.cfg": _STARTERS / "lit.cfg.in"}
    for template in sorted(_STARTERS.glob(f"{kind}.*.in")):
        files[folder / (module + template.suffixes[0])] = template
    try:
        folder.mkdir()
    except OSError as error:
        raise UsageError(f"Cannot make the folder {folder}: {error.strerror}") from None
    try:
        for path, template in files.items():
            text = template.read_text(encoding="utf-8")
            path.write_text(re.sub("|".join(words), lambda word: words[word[0]], text), "utf-8")
    except OSError as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise UsageError(f"Cannot write into {folder}: {error.strerror}") from None
    return list(files)
