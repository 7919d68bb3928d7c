"""The tokens of Essence Prime."""

from __future__ import annotations

import re
from collections.abc import Iterator

from eprime_dialects.semantics.notation import RESERVED
from eprime_frontend.syntax import Node

END = "$END"
TOKEN = re.compile(
    r"(?:\s+|\$.*)*+(?:"
    r"(?P<HEADER>(?i:language\s+essence\b[ \t]*(?:['`]|prime\b)?(?:\s*\d+(?:\.\w+)*)?))"
    r"|(?P<ENUM>new\s+type\s+enum\b)"
    r"|(?P<NAME>(?u:[^\W\d_]\w*))"
    r'|(?P<QUOTED>"(?:[^"\\\n]|\\.)++")'
    r"|(?P<STRAY>==|&&|<>|=<|/\*|//|\.\.\.)"
    r"|(?P<DECIMAL>\d+\.\d+)"
    r"|(?P<NUMBER>\d+)"
    r"|(?P<SYMBOL>[<>]=?lex\b|<[-=]>|[-=]>|[<>!]=|\*\*|\.\.|/\\|\\/|:\s*`|.)"
    r"|(?P<END>))",
    re.ASCII,
)
"""Skips blanks and comments, then matches one token."""

CONTEXTUAL = {
    *("be", "of", "indexed", "by", "on", "xor", "subset", "subsetEq", "branching", "heuristic"),
    *("minimising", "maximising", "minimizing", "maximizing", "matrix", "domain"),
    *("if", "then", "else", "supset", "supsetEq"),
}
"""Keywords that are also ordinary names. The parser decides which, by their place."""
SYNONYMS = {
    "forAll": "forall",
    "minimizing": "minimising",
    "maximizing": "maximising",
    "=>": "->",
    "<=>": "<->",
}

OBJECTIVES = ("minimising", "maximising", "minimizing", "maximizing")
STATEMENTS = ("given", "letting", "find", "where", "such", "branching", "heuristic", *OBJECTIVES)
EXPRESSION_STARTS = (
    *("NAME", "QUOTED", "NUMBER", "DECIMAL", "true", "false", "(", "[", "!", "|"),
    *("forall", "exists", "sum", "if"),
)
COMMENT = "comments start with $"
PERCENT = "% is the remainder, and does not start a comment"
NESTING = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


def token_at(text: str, offset: int) -> Node:
    """The first token from `offset` on. A word of `CONTEXTUAL` is given as a name."""
    match = TOKEN.match(text, offset)
    assert match and match.lastgroup
    kind = group = match.lastgroup
    word = match[group]
    if group == "SYMBOL":
        kind = ":`" if word[0] == ":" and word[-1] == "`" else SYNONYMS.get(word, word)
    elif word in RESERVED:
        kind = SYNONYMS.get(word, word)
    elif group == "END":
        return Node(END, "", (), offset, offset)
    elif group == "QUOTED":
        word = re.sub(r"\\(.)", r"\1", word[1:-1])
    elif not word.isascii():  # Only the members of enums have such names.
        kind = "QUOTED"
    return Node(kind, word, (), match.start(group), match.end())


def tokens_from(text: str, offset: int) -> Iterator[tuple[Node, int]]:
    """Each token up to `END`, and how deep it is in brackets and in the heads of quantifiers.

    It passes over the numbers that a matrix starts with, of which data can have millions.
    """
    opened: list[str] = []
    previous = ""
    while True:
        token = token_at(text, offset)
        kind, offset = token.kind, token.end
        if previous in ("forall", "exists", "sum") and kind == "NAME":
            opened.append(".")
        if NESTING.get(kind) == -1:
            while opened and opened.pop() == ".":
                pass
        elif kind == "." and opened[-1:] == ["."]:
            opened.pop()
        yield token, len(opened)
        if kind == END:
            return
        if NESTING.get(kind) == 1:
            opened.append(kind)
        if kind == "[" and (numbers := re.compile(r"[-\d.,\s]+,").match(text, offset)):
            offset = numbers.end()
        previous = kind


def starts_line(text: str, offset: int) -> bool:
    return not text[text.rfind("\n", 0, offset) + 1 : offset].strip()
