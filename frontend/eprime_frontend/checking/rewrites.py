"""How to say without a decision variable what a guard or a domain tried to say with one."""

from __future__ import annotations

import re

from eprime_frontend.checking.context import TextContext
from eprime_frontend.emitter import Typed
from eprime_frontend.syntax import Node

_JOINTS = {"forall": "->", "and": "->", "exists": "/\\", "or": "/\\", "xor": "/\\", "sum": "*"}
"""What joins a guard to the element, by what is done with the elements."""


class Rewrites:
    """Each public method gives a hint, in the model's own words."""

    def __init__(self, context: TextContext) -> None:
        self.names = context.names
        self.quote = context.emitter.quote

    def loop(self, loop: Node, function: str | None) -> str | None:
        """For a quantifier, or a comprehension that is the argument of `function`."""
        *qualifiers, element = loop.parts
        kept: list[str] = []
        moved: list[str] = []
        for qualifier in qualifiers:
            if qualifier.kind != "generator":
                (moved if self._decides(qualifier) else kept).append(self.quote(qualifier))
                continue
            names = [name.value for name in qualifier.value]
            domain, tests = self._widened(qualifier.parts[0], names)
            kept.append(f"{', '.join(names)} : {domain}")
            moved += tests
        if not moved:
            return None
        head, guard, body = ", ".join(kept), " /\\ ".join(moved), self.quote(element)
        if loop.kind == "set_comprehension":
            return f"a set is constant; to test y, write exists {head} . ({guard}) /\\ y = {body}"
        if loop.kind == "quantifier":
            word = "forAll" if loop.value == "forall" else loop.value
            return f"move the test inside: {word} {head} . ({guard}) {_JOINTS[loop.value]} ({body})"
        if function in _JOINTS:
            guarded = f"({guard}) {_JOINTS[function]} ({body})"
            return f"move the test inside: {function}([{guarded} | {head}])"
        filler = {"product": "1", "max": "LEAST", "min": "GREATEST"}.get(function or "", "0")
        ending = ", with alldifferent_except(..., 0)" if function == "allDiff" else ""
        padded = f"[if {guard} then {body} else {filler} | {head}]"
        return f"a matrix has a fixed length, so fill the other places: {padded}{ending}"

    def find(self, statement: Node) -> str:
        names, domain = [name.value for name in statement.value], statement.parts[0]
        if domain.kind == "matrix_domain":
            if any(map(self._decides, domain.parts[:-1])):
                return "a matrix has a fixed size: take the largest, and fix the cells left over"
            cells = [f"{name}[{', '.join('ijklmn'[: len(domain.parts) - 1])}]" for name in names]
            base, tests = self._widened(domain.parts[-1], cells)
            return f"make the elements {base}, and require {', '.join(tests)} for each of them"
        wide, tests = self._widened(domain, names)
        return f"write find {', '.join(names)} : {wide}, and the constraint {', '.join(tests)}"

    def membership(self, element: Node, domain: Node) -> str | None:
        if domain.kind == "ranges" or _is_to_set(domain):
            return f"write {self._test(self.quote(element), domain)}"
        return None

    def _widened(self, domain: Node, names: list[str]) -> tuple[str, list[str]]:
        """A constant domain that holds this one, and the tests that narrow it again."""
        if not self._decides(domain):
            return self.quote(domain), []
        ends = _ends(domain)
        if ends is None:
            return "int(LEAST..GREATEST)", [self._test(name, domain) for name in names]
        low, high = ends
        tests = [f"{self.quote(low)} <= {name}" for name in names if self._decides(low)]
        tests += [f"{name} <= {self.quote(high)}" for name in names if self._decides(high)]
        return f"int({self._bound(low, 0)}..{self._bound(high, 1)})", tests

    def _test(self, element: str, domain: Node) -> str:
        if _is_to_set(domain):
            return f"count({self.quote(domain.parts[0])}, {element}) > 0"
        if domain.kind != "ranges":
            return f"({element} is one of the values)"
        options = []
        for item in domain.parts:
            if item.kind == "range":
                low, high = item.value
                tests = [f"{self.quote(low)} <= {element}"] if low else []
                tests += [f"{element} <= {self.quote(high)}"] if high else []
                options.append(" /\\ ".join(tests) or "true")
            elif (meaning := self._meaning(item.value)) and meaning.kind.rank:
                options.append(f"count({item.value}, {element}) > 0")
            else:
                options.append(f"{element} = {self.quote(item)}")
        return options[0] if len(options) == 1 else "(" + " \\/ ".join(options) + ")"

    def _bound(self, end: Node, side: int) -> str:
        """The least (side 0) or the greatest value of a range's end, if its `find` tells."""
        if not self._decides(end):
            return self.quote(end)
        text: Node | None = end.parts[0] if end.kind == "index" else end
        for _ in range(10):  # From the variable to its domain, through the names of domains.
            if text and text.kind == "NAME":
                declaration = self.names.scope.get(text.value)
                text = declaration.text if declaration else None
            elif text and text.kind in ("domain", "matrix_domain"):
                text = text.parts[-1]
        if text and (values := text.literal_domain()) and values.is_finite:
            return str(values.hi if side else values.lo)
        if text and (ends := _ends(text)):
            return self.quote(ends[side])
        return "GREATEST" if side else "LEAST"

    def _meaning(self, name: object) -> Typed | None:
        declaration = self.names.scope.get(name) if isinstance(name, str) else None
        meaning = declaration.meaning if declaration else None
        return meaning if isinstance(meaning, Typed) else None

    def _decides(self, node: Node) -> bool:
        """Whether the text names a decision variable, other than to ask for its size."""
        text = re.sub(r"\b(?:length|indexOf)\s*\(\s*\w+", "", self.quote(node))
        meanings = map(self._meaning, re.findall(r"[A-Za-z]\w*", text))
        return any(meaning and meaning.decision for meaning in meanings)


def _ends(domain: Node) -> tuple[Node, Node] | None:
    """Those of a domain that is one closed range."""
    if domain.kind != "ranges" or [part.kind for part in domain.parts] != ["range"]:
        return None
    low, high = domain.parts[0].value
    return (low, high) if low and high else None


def _is_to_set(node: Node) -> bool:
    return node.kind == "call" and node.value.value == "toSet" and len(node.parts) == 1
