"""The Pygments lexer for Essence Prime."""

from __future__ import annotations

from typing import Any, ClassVar

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

from eprime.editor.words import CONSTANTS, KEYWORDS, TYPE_WORDS, callable_docs


class EssencePrimeLexer(RegexLexer):  # type: ignore[misc]
    name = "Essence Prime"
    aliases = ("eprime", "essence-prime")
    filenames = ("*.eprime", "*.eprime-param")

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"\s+", Whitespace),
            (r"\$.*", Comment.Single),
            (r"language\s+\w+'?\s+[\d.]+", Comment.Preproc),
            (r'"(?:[^"\\\n]|\\.)*"', String),
            (r"new\s+type\s+enum\b|decimal(?=\s*\()", Keyword.Type),
            (words(list(callable_docs()), suffix=r"(?=\s*\()"), Name.Builtin),
            (words([*KEYWORDS, "sum"], suffix=r"\b"), Keyword),
            (words(TYPE_WORDS, suffix=r"\b"), Keyword.Type),
            (words(CONSTANTS, suffix=r"\b"), Keyword.Constant),
            (r"\d+\.\d+", Number.Float),
            (r"\d+", Number.Integer),
            (r"\w+", Name),
            (r"[<>]=?lex\b|\.\.|[-+*/\\%<>=!|]+", Operator),
            (r"[][(){},:;.`]", Punctuation),
        ]
    }
