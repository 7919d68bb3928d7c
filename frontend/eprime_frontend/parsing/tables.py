"""lark's parser for grammar.lark. Its tables are built once, and then read from a cache file.

lark's own `cache` option is not used, as it unpickles any file that it finds in a shared folder.
"""

from __future__ import annotations

import io
import os
import zlib
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

import lark

from eprime_frontend.cache_files import CacheFile, cache_folders
from eprime_frontend.parsing.tree import TreeBuilder


@cache
def lark_parser() -> lark.Lark:
    with open(os.path.join(os.path.dirname(__file__), "grammar.lark"), encoding="utf-8") as file:
        return cached_parser(file.read(), cache_folders())


def cached_parser(grammar: str, folders: Sequence[str]) -> lark.Lark:
    name = f"grammar-{zlib.crc32(grammar.encode()):08x}-lark-{lark.__version__}"
    file = CacheFile(name, folders)
    if saved := file.read():
        with suppress(Exception):  # Unpickling can raise anything, as when a class was renamed.
            return lark.Lark.load(io.BytesIO(saved))
    parser = lark.Lark(
        grammar, parser="lalr", lexer="basic", keep_all_tokens=True, transformer=TreeBuilder()
    )
    content = io.BytesIO()
    parser.save(content)
    file.write(content.getvalue())
    return parser
