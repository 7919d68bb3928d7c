"""Prints pip constraints that pin each of eprime's dependencies to its lower bound."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
requirements = [*project["dependencies"]]
for extra, listed in project["optional-dependencies"].items():
    requirements += [] if extra in ("dev", "docs") else listed
for requirement in requirements:
    bound = re.fullmatch(r"([\w-]+)(?:\[.*\])?>=([^,]+).*", requirement)
    if bound is None:
        sys.exit(f"pyproject.toml: {requirement} has no lower bound")
    print(f"{bound[1]}=={bound[2]}")
