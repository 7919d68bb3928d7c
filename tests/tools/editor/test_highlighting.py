"""The Pygments lexer and the TextMate grammar know the language."""

import json
import re
from pathlib import Path

from pygments.token import Error, Keyword, Name, Number, String

from eprime.editor.highlighting import EssencePrimeLexer
from eprime.editor.words import CONSTANTS, FUNCTION_DOCS, KEYWORDS, TYPE_WORDS, callable_docs
from eprime_frontend.functions import FUNCTIONS

ROOT = Path(__file__).parents[3]


def test_every_example_is_lexed_without_an_error():
    models = list(ROOT.glob("examples/**/*.eprime"))
    assert models
    for path in models:
        assert Error not in dict(EssencePrimeLexer().get_tokens(path.read_text())), path


def test_a_function_name_is_only_special_in_a_call():
    tokens = list(
        EssencePrimeLexer().get_tokens("find count : int(1..2) such that allDiff([count])")
    )
    assert {(Keyword, "find"), (Name, "count"), (Name.Builtin, "allDiff")} <= set(tokens)


def test_names_and_decimals():
    text = 'letting E be new type enum {"A $"} find x : decimal(1, 0.5..2)'
    tokens = set(EssencePrimeLexer().get_tokens(text))
    assert {(Keyword.Type, "new type enum"), (String, '"A $"'), (Number.Float, "0.5")} <= tokens


def test_every_function_and_global_constraint_is_described():
    assert set(FUNCTION_DOCS) == set(FUNCTIONS)
    assert all(callable_docs().values())


def test_the_textmate_grammar_has_every_keyword():
    grammar = json.loads((ROOT / "editors/vscode/syntaxes/eprime.tmLanguage.json").read_text())
    patterns = [re.compile(rule["match"]) for rule in grammar["patterns"]]
    words = (*KEYWORDS, *TYPE_WORDS, *CONSTANTS)
    assert [word for word in words if not any(each.fullmatch(word) for each in patterns)] == []
