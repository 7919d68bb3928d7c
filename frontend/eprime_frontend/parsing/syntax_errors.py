"""Saying what is wrong where parsing stopped, and what was probably meant."""

from __future__ import annotations

import re

from eprime_dialects.semantics.notation import RESERVED
from eprime_dialects.support.errors import ModelError
from eprime_frontend.diagnostics import nearest
from eprime_frontend.parsing import foreign
from eprime_frontend.parsing.feeder import Feeder
from eprime_frontend.parsing.lexer import (
    COMMENT,
    END,
    EXPRESSION_STARTS,
    OBJECTIVES,
    PERCENT,
    STATEMENTS,
    starts_line,
    token_at,
)
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_PUNCTUATION = (
    *(",", ":", ".", ")", "]", "}", "(", "["),
    *("that", "on", "indexed", "by", "of", "be", "then", "else"),
)
_AFTER_NAME = {
    "not": "write ! for 'not'",
    "if": "write if c then a else b, or condition -> constraint",
    "domain": "write: letting NAME be domain ...",
    "letting": "lettings come before 'such that'",
    **dict.fromkeys(OBJECTIVES, "the objective comes before 'such that'"),
    **{name: f"write {name}([e | i : D])" for name in ("product", "min", "max")},
}


class Mistake:
    """`token` cannot follow the tokens that `before` has accepted."""

    def __init__(self, locator: Locator, before: Feeder, token: Node, is_model: bool) -> None:
        self.locator = locator
        self.text = before.text
        self.previous = before.previous
        self.token = token
        self.is_model = is_model
        self.accepts = before.acceptable().__contains__
        self.statement = before.statement
        self.clause_start = before.clause_start
        self.bracket = before.brackets[-1] if before.brackets else None
        self.is_keyword = (
            token.value in RESERVED and self.accepts("NAME") and not self.accepts("NUMBER")
        )
        """Whether a reserved word stands where a new name should."""

    def error(self) -> ModelError:
        token, bracket = self.token, self.bracket
        if (start := self._percent_comment()) is not None:
            return self.locator.error(PERCENT, start, start + 1, COMMENT)
        message = f"expected {self._expected()}, but found {_describe(token)}"
        if habit := self._habit():
            return self.locator.error(message, token.start, token.end, habit)
        if bracket and (token.kind == END or token.kind in STATEMENTS) and self.accepts("+"):
            hint = f"a '{_CLOSERS[bracket.kind]}' is missing"
            message = f"this '{bracket.kind}' is never closed"
            return self.locator.error(message, bracket.start, bracket.end, hint)
        if self.is_keyword:
            message, hint = f"'{token.value}' is a reserved word", "choose another name"
            return self.locator.error(message, token.start, token.end, hint)
        return self.locator.error(message, token.start, token.end, self._hint())

    def _habit(self) -> str | None:
        start = self.token.start
        before = re.sub(r"\$.*", "", self.text[max(start - 200, self.clause_start) : start])
        return foreign.habit_at(before, self.text[start : start + 200].partition("$")[0])

    def stray_text(self) -> tuple[int, int] | None:
        """The span of a foreign comment or a needless `;`, without which parsing can go on."""
        token, start = self.token, self._percent_comment()
        if token.value == "/*":
            close = self.text.find("*/", token.end)
            return token.start, len(self.text) if close < 0 else close + 2
        if token.value in ("//", "#") and self._words_follow(token) and not self._habit():
            start = token.start
        if start is not None:
            return start, self._line_end(start)
        following = token_at(self.text, token.end)
        is_last = following.kind == END or following.value in STATEMENTS
        return (token.start, token.end) if token.kind == ";" and is_last else None

    def _line_end(self, offset: int) -> int:
        end = self.text.find("\n", offset)
        return len(self.text) if end < 0 else end

    def _words_follow(self, marker: Node) -> bool:
        rest = self.text[marker.end : self._line_end(marker.end)]
        return starts_line(self.text, marker.start) or not re.search(r"[=<>()\[\]]", rest)

    def _percent_comment(self) -> int | None:
        """Where a `%` starts a comment. Its first words may have been read as an expression."""
        token, previous = self.token, self.previous
        if token.kind == "%":
            return token.start
        for stop in (token.start, previous.end):
            line_start = max(self.text.rfind("\n", 0, stop) + 1, self.clause_start)
            line = self.text[line_start : self._line_end(stop)].partition("$")[0]
            start = line_start + line.find("%")
            if "%" not in line or start >= stop:
                continue
            rest = line.partition("%")[2]
            is_prose = re.match(r"[\s%]*[A-Za-z]+[ ,:]+[A-Za-z]", rest)
            if starts_line(self.text, start) and (is_prose or not re.search(r"[=<>]", rest)):
                return start
            if is_prose and stop == token.start and not re.search(r"[=<>()\[\]]", rest):
                return start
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

    def _hint(self) -> str | None:
        token, previous, bracket, accepts = self.token, self.previous, self.bracket, self.accepts
        if token.value in foreign.SPELLINGS:
            return foreign.SPELLINGS[token.value]
        if token.kind == "QUOTED" and accepts("NAME"):
            return "a name holds only ASCII letters, digits and _"
        if token.kind == "ENUM" or previous.kind == "ENUM" or previous.value in ("enum", "new"):
            return "write given NURSE new type enum, or letting DAY be new type enum {Mon, Tue}"
        if previous.kind == "NAME" and previous.value in _AFTER_NAME:
            return _AFTER_NAME[previous.value]
        if "||" in self.text[max(token.start - 1, 0) : token.end + 1]:
            return "write \\/ for 'or'"
        if hint := self._loop_hint():
            return hint
        if accepts("else") or accepts("then"):
            return "write if c then a else b, with both branches; or c -> a for a constraint"
        if token.kind == "..":
            return "a range is written int(a..b)"
        if token.kind == ";":
            return "constraints are separated by commas, and statements need no ending"
        if token.kind == ",":
            return self._comma_hint()
        if token.kind in _CLOSERS.values() and accepts("+"):
            return self._close(bracket) if bracket else "no bracket is open here"
        if accepts(".") and token.kind == "|":
            return "a condition follows a comma, and the body a '.': forAll i : D, i > 1 . c"
        if accepts("."):
            return "a '.' comes between the domain and the body of a quantifier"
        if self.statement == "such" and previous.kind == "NAME" and token.kind == "NAME":
            word = previous.value.lower()
            if word.startswith(("minimi", "maximi")):
                return f"write {word[:6]}sing e, before 'such that'"
        if accepts("find") and token.kind == "NAME" and (hint := self._statement_hint()):
            return hint
        if token.kind in EXPRESSION_STARTS and accepts(","):
            touching = previous.kind == "NUMBER" and previous.end == token.start
            return "write * to multiply" if touching else "is a comma missing before this?"
        return None

    def _loop_hint(self) -> str | None:
        """For a quantifier or a comprehension in the style of another language."""
        token, previous, bracket = self.token, self.previous, self.bracket
        ahead = self.locator.quote(token.start, min(token.start + 80, self._line_end(token.end)))
        is_name = previous.kind == "NAME"
        if token.value == "for" and bracket:
            element = self.locator.quote(bracket.end, token.start)
            loop = f"[{element} | {foreign.generator_in(ahead) or 'i : D'}]"
            return f"write {f'({loop})' if bracket.kind == '(' else loop}"
        if token.kind == "(" and previous.kind in ("forall", "exists"):
            word = foreign.QUANTIFIER_WORDS[previous.kind]
            return f"write {word} {foreign.generator_in(ahead) or 'i : D'} . ..."
        word = foreign.QUANTIFIER_WORDS.get(previous.value.lower(), "") if is_name else ""
        if word and re.match(r"\w+\s*(?:[:,]|in\b)|all\b", ahead):
            return f"write {word}, not {previous.value}"
        if token.kind == "in" and self.accepts(":") and not self.accepts("+"):
            generator = foreign.generator_in(f"{previous.value} {ahead}")
            return "write i : D to range over a domain" + (
                f", here {generator}" if generator else ""
            )
        if token.kind in ("..", "("):
            behind = self.text[max(token.start - 80, self.clause_start) : token.start]
            if match := re.search(r"(?:[|,]|(\w+)\s*\()\s*(\w[\w\s,]* in [^|(),]*\)?)\s*$", behind):
                generator = foreign.generator_in(match[2] + ahead)
                if generator and (
                    word := foreign.QUANTIFIER_WORDS.get((match[1] or "").lower(), "")
                ):
                    return f"write {word} {generator} . ..."
                if generator and bracket and token.kind == "..":
                    return f"write {generator} to range over a domain"
        return None

    def _statement_hint(self) -> str | None:
        token = self.token
        word = token.value.lower()
        if not self.is_model and token_at(self.text, token.end).kind == "=":
            line = self.text[token.start : self._line_end(token.end)].partition(";")[0]
            value = self.locator.quote(token.start, token.start + len(line))
            return f"write letting {value}, with no ';' (MiniZinc data is read from a .dzn file)"
        if word.startswith("essence"):
            return foreign.HEADER
        if word in ("minimize", "minimise", "min", "maximize", "maximise", "max"):
            goal = self.locator.quote(token.end, self._line_end(token.end)).rstrip(";")
            goal = goal.partition("such that")[0].strip() or "e"
            return f"write {word[:3]}imising {goal}, before 'such that'"
        if word in foreign.STATEMENT_WORDS:
            return foreign.STATEMENT_WORDS[word]
        if keyword := nearest(word, STATEMENTS, cutoff=0.8):
            return f"did you mean '{keyword}'?"
        if self.statement == "such":
            return None
        if not self.is_model:
            return "a parameter is written as in: letting n = 3"
        return "constraints come after 'such that', and a value is named by 'letting'"

    def _comma_hint(self) -> str | None:
        if self.previous.kind == ",":
            return "remove one comma"
        if self.bracket:
            return self._close(self.bracket) if self.accepts("+") else None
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
