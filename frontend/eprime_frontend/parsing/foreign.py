"""Hints for what other languages spell differently: MiniZinc, Python, C and mathematics."""

from __future__ import annotations

import re

from eprime_frontend.parsing.lexer import COMMENT

HEADER = "the header is: language ESSENCE' 1.0"
SPELLINGS = {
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
    "elseif": "write else if",
    "elif": "write else if",
    "endif": "if c then a else b needs no ending; put it in brackets to end it early",
    "?": "write if c then a else b",
    "mod": "write % for the remainder",
    "div": "write / to divide",
    "language": HEADER,
    "_": "a name starts with a letter",
    "/*": COMMENT,
    "//": COMMENT,
    "#": COMMENT,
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
STATEMENT_WORDS = {
    **dict.fromkeys(("constraint", "subject", "st"), "constraints come after 'such that'"),
    "solve": "write minimising e or maximising e before 'such that', or no objective at all",
    "var": "a variable is declared as in: find x : int(1..9)",
    "let": "write letting",
}
"""Words, in lower case, with which people start a statement."""
QUANTIFIER_WORDS = {
    **dict.fromkeys(("forall", "for_all", "foreach", "for", "all"), "forAll"),
    **dict.fromkeys(("exists", "exist"), "exists"),
    "sum": "sum",
}

_GENERATOR = re.compile(
    r"\b(?P<names>\w+(?:\s*,\s*\w+)*)\s+in\s+"
    r"(?:range\((?P<range>[^()]*)\)|(?P<domain>(?:(?!where\b)[-+*\w ]|\.\.|\([^()]*\))+))"
)


def generator_in(text: str) -> str | None:
    """The first `i in 1..4` or `i in range(4)` of a text, as Essence Prime writes it."""
    match = _GENERATOR.search(text[:200])
    if not match:
        return None
    if match["domain"]:
        domain = match["domain"].strip()
        is_bare_range = ".." in domain and not domain.startswith("int")
        return f"{match['names']} : {f'int({domain})' if is_bare_range else domain}"
    *first, stop = map(str.strip, match["range"].split(","))
    if len(first) > 1 or not stop:
        return None
    last = str(int(stop) - 1) if stop.isdecimal() else f"{stop} - 1"
    return f"{match['names']} : int({first[0] if first else 0}..{last})"
