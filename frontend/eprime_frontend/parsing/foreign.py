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
    "implies": "write a -> b",
    "iff": "write a <-> b",
    "is": "write = to compare, and != for 'is not'",
    "diff": "write D - E for the difference of two domains",
    "superset": "write supsetEq",
    "'": 'a name from the data goes in double quotation marks: "Ann Lee"',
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
    "array": "write find x : matrix indexed by [int(1..n)] of int(1..9), or given in place of find",
    "set": "a set is a domain: letting S be domain {1, 3}",
    "enum": "write letting DAY be new type enum {Mon, Tue}, or given DAY new type enum",
    "float": "write given x : decimal(2)",
    **dict.fromkeys(("par", "param"), "a parameter is declared as in: given n : int"),
    **dict.fromkeys(("def", "predicate", "function"), "write letting f(a, b) be ..."),
    **dict.fromkeys(("include", "import", "from"), "every function is built in: remove this line"),
    "output": "every find is printed; --show NAME also prints a letting",
}
"""Words, in lower case, with which people start a statement."""
QUANTIFIER_WORDS = {
    **dict.fromkeys(("forall", "for_all", "foreach", "for", "all"), "forAll"),
    **dict.fromkeys(("exists", "exist"), "exists"),
    "sum": "sum",
}
FUNCTIONS = {
    "abs": "write |x|",
    "element": "write M[i]",
    "not": "write !b",
    "range": "a domain is written int(a..b), with both ends in it",
    "Forall": "write forAll i : D . ...",
    "all": "write and([c | i : D]), or forAll i : D . c",
    "any": "write or([c | i : D]), or exists i : D . c",
    "bool2int": "write toInt(b), or just b",
    **dict.fromkeys(("len", "size"), "write length(x), or |E| for the size of an enum"),
    "card": "write length([i | i : D]), or |E| for the size of an enum",
    **dict.fromkeys(("index_set", "enumerate"), "indexOf(x) is the domain of the indices of x"),
    "zip": "index both by one name: [a[i] * b[i] | i : indexOf(a)]",
    "set": "toSet(x) is the domain of the elements of x; allDiff(x) makes them differ",
    **dict.fromkeys(("all_different", "distinct", "AllDifferent"), "write allDiff(x)"),
    **dict.fromkeys(("sorted", "increasing"), "write forAll i : int(2..n) . x[i - 1] <= x[i]"),
    **dict.fromkeys(("lex_less", "lex_lesseq"), "write a <lex b, or a <=lex b"),
    "global_cardinality": "write gcc(x, values, counts)",
    "array1d": "write flatten(M), or give an index domain: [4, 5; int(0..1)]",
    "array2d": "write a list of rows: [[1, 2], [3, 4]]",
    "row": "write M[i, ..]",
    "col": "write M[.., j]",
    "prod": "write product(x)",
    "pow": "write a ** b",
    "mod": "write a % b",
    "implies": "write a -> b",
    "succ": "write d + 1 for the next name of an enum",
    "pred": "write d - 1 for the previous name of an enum",
    **dict.fromkeys(
        ("round", "floor", "ceil"),
        "nothing is rounded: find a whole number n with, for the floor, n <= x /\\ x < n + 1",
    ),
}
"""Those that other languages have, and this one does not."""

_END = r"[^\[\]:,]*"
_OPERAND = r"[\w.]+(?:\[[^\[\]]*\]|\([^()]*\))?"
_LOOP = r"(?:\b(?:for[aA]ll|exists|sum)\b|\|)[\w\s,]+:"
_HABITS = (
    (
        rf"(?:^|[(,.\\/>]|that)\s*({_OPERAND})\s*@(?:not\s+|!\s*|not)in\s+({_OPERAND}|\{{[^{{}}]*\}})",
        "write !({0} in {1})",
    ),
    (r"@(?:not\s+|!\s*|not)in\b", "write !(x in D)"),
    (r"(\w+)\[[^\[\]]*@[^\[\],]*:[^\[\],]*:", "a slice has no step: write [{0}[2 * i] | i : D]"),
    (r"(\w+)\[(?:[^\[\]]*,)?\s*@[:_]\s*[,\]]", "write .. for a whole dimension, as in {0}[i, ..]"),
    (
        rf"\w\[(?:[^\[\]]*,)?\s*({_END})@:({_END})[,:\]]",
        "a slice is written {0}..{1}, and includes both ends",
    ),
    (r"\S[ \t]*@if\b.*\belse\b", "write if c then a else b"),
    (
        rf"{_LOOP}[^@]*@(?:where|if|with|such that)\s+((?:\w\[[^\]]*\]|\.[.\d]|[^.\]}}\n])*)",
        "a condition follows the generators after a comma, as in i : D, {0}",
    ),
    (r"\b(max|min|product)\s*\(\w+ in ([^@]*)\)\s*@\(", "write {0}([e | i : D])"),
    (r"\b(?:array\s*\[[^\]]*\]|list)\s*@of\b", "write matrix indexed by [int(1..n)] of ..."),
    (r"\bset\s+@of\b", "use a matrix of bool, or for data a vector and toSet(v)"),
    (r"(?:^|that)\s*constraint\s+@", "leave out the word constraint: a comma separates them"),
    (r"[=<>]\s*\([\w\s]+@,[\w\s,]+\)", "a list is written in square brackets: [1, 2, 3]"),
    (r"\+@\+", "write cat(a, b) to join two matrices"),
    (r"[-+*]@=", "a name is never updated: write a constraint such as y = x + 1"),
    (r"[\w)\]] *@// *(?:[\w(][^=<>\n]*[=<>]|\d+ *(?:[,)\n]|$))", "write /, which rounds down"),
    (r"(\w+)@\.(?:length|size|shape)\b", "write length({0})"),
    (r"(\w+)@\.(sum|min|max|count|flatten)\b", "write {1}({0})"),
    (r"\d@[eE]\+?\d", "write the digits out, or a power as in 10 ** 6"),
    (r"\d@_\d", "write the digits with no separator"),
    (r"\blet\s*@\{", "name the expression by a letting, above the constraints"),
    (r"\blambda\s*@\w", "write letting f(a) be ..., above the constraints"),
    (r"\[\|[^|]*@,", "write a list of rows: [[1, 2], [3, 4]]"),
    (r"(?m)^\s*@(?:int|bool)\s*:|^\s*(?:int|bool)\s*@:", "write given n : int, or letting n be 3"),
)
"""A pattern for the text round the place, `@`, where parsing stopped; and the hint."""


def habit_at(before: str, after: str) -> str | None:
    for pattern, hint in _HABITS:
        if found := re.search(pattern, f"{before.replace('@', '')}@{after.replace('@', '')}"):
            return hint.format(*(group.strip() for group in found.groups(""))).strip()
    return None


_GENERATOR = re.compile(
    r"\b(?P<names>\w+(?:\s*,\s*\w+)*)\s+in\s+"
    r"(?:range\((?P<range>[^()]*)\)|(?P<domain>(?:(?!(?:where|if)\b)[-+*\w ]|\.\.|\([^()]*\))+))"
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
