"""Saying what is wrong where parsing stopped, and what was probably meant."""

from __future__ import annotations

from collections.abc import Callable

from eprime_dialects.errors import ModelError
from eprime_frontend.diagnostics import nearest
from eprime_frontend.lexer import END, RESERVED
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OBJECTIVES = ("minimising", "maximising", "minimizing", "maximizing")
_STATEMENTS = ("given", "letting", "find", "where", "such", "branching", "heuristic", *_OBJECTIVES)
_EXPRESSION_STARTS = (
    *("NAME", "NUMBER", "true", "false", "(", "[", "!", "|"),
    *("forall", "exists", "sum"),
)
_PUNCTUATION = (",", ":", ".", ")", "]", "}", "(", "[", "that", "on", "indexed", "by", "of", "be")
_COMMENT = "comments start with $"
_FOREIGN = {
    "==": "write = to compare",
    "&&": "write /\\ for 'and'",
    "&": "write /\\ for 'and'",
    "and": "write /\\ between conditions",
    "or": "write \\/ between conditions",
    "<>": "write != for 'not equal'",
    "=<": "write <=",
    "^": "write ** for a power",
    "~": "write ! for 'not'",
    "\\": "'and' is /\\ and 'or' is \\/, with no space inside",
    "...": "write two dots",
    "mod": "write % for the remainder",
    "div": "write / to divide",
    "language": "the header is: language ESSENCE' 1.0",
    "_": "a name starts with a letter",
    "/*": _COMMENT,
    "//": _COMMENT,
    "#": _COMMENT,
    "\u2264": "write <=",
    "\u2265": "write >=",
    "\u2260": "write !=",
    "\u2227": "write /\\",
    "\u2228": "write \\/",
    "\u2192": "write ->",
    "\u00ac": "write !",
    "\u00d7": "write *",
    "\u2026": "write two dots",
}
_AFTER_NAME = {
    "not": "write ! for 'not'",
    "if": "write if(condition, a, b), or condition -> constraint",
    "domain": "write: letting NAME be domain ...",
    "letting": "lettings come before 'such that'",
    **dict.fromkeys(_OBJECTIVES, "the objective comes before 'such that'"),
    **{name: f"write {name}([e | i : D])" for name in ("product", "min", "max")},
}


class Mistake:
    """`token` cannot follow `previous`. `stack` holds the phrases and tokens before it."""

    def __init__(
        self,
        locator: Locator,
        stack: list[Node],
        previous: Node,
        token: Node,
        accepts: Callable[[str], bool],
    ) -> None:
        self.locator = locator
        self.stack = stack
        self.previous = previous
        self.token = token
        self.accepts = accepts
        self.statement = stack[1].kind if len(stack) > 1 else ""

    def error(self) -> ModelError:
        token = self.token
        bracket = self._open_bracket()
        if bracket and (token.kind == END or token.kind in _STATEMENTS) and self.accepts("+"):
            hint = f"a '{_CLOSERS[bracket.kind]}' is missing"
            message = f"this '{bracket.kind}' is never closed"
            return self.locator.error(message, bracket.start, bracket.end, hint)
        if token.value in RESERVED and self.accepts("NAME") and not self.accepts("NUMBER"):
            message, hint = f"'{token.value}' is a reserved word", "choose another name"
            return self.locator.error(message, token.start, token.end, hint)
        message = f"expected {self._expected()}, but found {_describe(token)}"
        return self.locator.error(message, token.start, token.end, self._hint(bracket))

    def _open_bracket(self) -> Node | None:
        closed = 0
        for node in reversed(self.stack):
            if node.kind in _CLOSERS.values():
                closed += 1
            elif node.kind in _CLOSERS:
                if not closed:
                    return node
                closed -= 1
        return None

    def _expected(self) -> str:
        accepts = self.accepts
        if accepts("NUMBER"):
            return "an expression"
        words = ["a name"] if accepts("NAME") else []
        if accepts("+"):
            words += ["an operator"]
        elif accepts("="):
            words += ["'='"]
        hidden = ("(", "[") if accepts("+") else ()
        words += [f"'{kind}'" for kind in _PUNCTUATION if kind not in hidden and accepts(kind)]
        if accepts("find"):
            words.append("a new statement")
        return " or ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))

    def _hint(self, bracket: Node | None) -> str | None:
        token, previous, accepts = self.token, self.previous, self.accepts
        if token.value in _FOREIGN:
            return _FOREIGN[token.value]
        if not token.kind.isascii() and token.kind.isalpha():
            return "a name holds only ASCII letters, digits and _"
        if token.kind == "STRAY":
            return "there are only whole numbers"
        if previous.kind == "NAME" and previous.value in _AFTER_NAME:
            return _AFTER_NAME[previous.value]
        if "||" in self.locator.source.text[max(token.start - 1, 0) : token.end + 1]:
            return "write \\/ for 'or'"
        if token.kind == "%" and accepts("NUMBER"):
            return _COMMENT
        if token.kind == "in" and accepts(":"):
            return "write i : D to range over a domain"
        if token.kind == ".." and bracket and bracket.kind == "[":
            return "a slice takes a whole dimension; for a part, write [M[i] | i : int(a..b)]"
        if token.kind == "..":
            return "a range is written int(a..b)"
        if token.kind == ";":
            return "constraints are separated by commas, and statements need no ending"
        if token.kind == ",":
            return self._comma_hint(bracket)
        if token.kind in _CLOSERS.values() and accepts("+"):
            return self._close(bracket) if bracket else "no bracket is open here"
        if accepts("."):
            return "a '.' comes between the domain and the body of a quantifier"
        if accepts("find") and token.kind == "NAME":
            if keyword := nearest(token.value, _STATEMENTS, cutoff=0.8):
                return f"did you mean '{keyword}'?"
            if self.statement != "such":
                return "constraints come after 'such that', and a value is named by 'letting'"
        if token.kind in _EXPRESSION_STARTS and accepts(","):
            touching = previous.kind == "NUMBER" and previous.end == token.start
            return "write * to multiply" if touching else "is a comma missing before this?"
        return None

    def _comma_hint(self, bracket: Node | None) -> str | None:
        if self.accepts("."):
            return "a quantifier has one domain and no condition: write forall i : D . c -> e"
        if self.previous.kind == ",":
            return "remove one comma"
        if bracket:
            return self._close(bracket) if self.accepts("+") else None
        if self.statement in ("find", "given", "letting", "where"):
            return f"start another '{self.statement}' statement"
        return None

    def _close(self, bracket: Node) -> str:
        line, column = self.locator.line_and_column(bracket.start)
        return f"the '{bracket.kind}' at line {line}, column {column} is still open"


def _describe(token: Node) -> str:
    if token.kind == END:
        return "the end of the text"
    text: str = token.value
    if len(text) == 1 and not text.isprintable():
        return f"the character U+{ord(text):04X}"
    return f"'{' '.join(text[:40].split())}'"
