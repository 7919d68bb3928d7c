"""Hooks for MkDocs, so that a page reads the same on the site and on a code host."""

import re


def on_page_markdown(markdown, **_):
    r"""In a table, code hosts need `\|` for a bar within code. MkDocs would show the backslash."""

    def unescape(row):
        return re.sub(r"`[^`]*`", lambda code: code[0].replace(r"\|", "|"), row[0])

    return re.sub(r"(?m)^\|.*", unescape, markdown)
