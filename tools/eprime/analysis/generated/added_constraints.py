"""Small random models that call a plug-in's global constraint, from its declared parameters."""

from __future__ import annotations

from collections.abc import Iterable

from eprime.analysis.generated.choices import Choices

_CONTEXTS = ("#", "#", "!#", "r <-> #", "r <-> #", "r -> #", "# -> r")
_DOMAINS = ((1, 2, 3), (0, 1, 2), (0, 1), (1, 2, 3, 4), (-1, 0, 1), (0, 2, 3), (0, 1, 2, 3, 4, 5))
_MOST_ASSIGNMENTS = 1300


def model_calling(choices: Choices, name: str, types: Iterable[str]) -> str:
    """One call, plain, negated or reified. Its vectors mostly have one length, as most must."""
    finds: dict[str, list[str]] = {"int": [], "bool": []}
    declarations: list[str] = []
    assignments, size = 1, choices.pick((3, 2, 3, 4, 2, 1, 5, 0))
    usual = choices.pick(_DOMAINS)

    def scalar(kind: str, is_constant: bool) -> str:
        nonlocal assignments
        values = usual if choices.chance(70) else choices.pick(_DOMAINS)
        count = len(values) if kind == "int" else 2
        is_full = assignments * count > _MOST_ASSIGNMENTS
        if is_constant or choices.chance(8) or (is_full and not finds[kind]):
            return choices.pick(("true", "false")) if kind == "bool" else str(choices.number())
        if finds[kind] and (is_full or choices.chance(8)):
            return choices.pick(finds[kind])
        assignments *= count
        finds[kind].append(variable := f"x{len(declarations)}")
        domain = "bool" if kind == "bool" else f"int({', '.join(map(str, values))})"
        declarations.append(f"find {variable} : {domain}")
        others = ("!#",) if kind == "bool" else ("# + 1", "-#", "2 * #")
        return choices.pick(others).replace("#", variable) if choices.chance(12) else variable

    def argument(word: str) -> str:
        kind = word.strip("!s")
        if word == "!rows":
            rows = [argument("!ints") for _ in range(choices.pick((size, 2, 3, 6)) or 1)]
            return f"[{', '.join(rows)}]"
        if not word.endswith("s"):
            return scalar(kind, word.startswith("!"))
        length = size if choices.chance(90) else 1 + choices.below(4)
        items = ", ".join(scalar(kind, word.startswith("!")) for _ in range(length))
        return f"[{items}]" if items else f"([] : `matrix indexed by [int()] of {kind}`)"

    call = f"{name}({', '.join(map(argument, types))})"
    context = choices.pick(_CONTEXTS)
    if "r" in context:
        declarations.append("find r : bool")
    return "\n".join([*declarations, f"such that {context.replace('#', call)}\n"])
