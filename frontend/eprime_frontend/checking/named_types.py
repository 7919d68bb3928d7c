"""Checking the syntax of enums and decimals: declarations, quoted names, and their domains."""

from __future__ import annotations

from eprime_dialects import eprime
from eprime_dialects.semantics.domain import INTEGERS, Domain
from eprime_dialects.semantics.eprime_types import INT, INT_DOMAIN, Operator
from eprime_dialects.semantics.notation import Decimals, Enumeration, cell_literal
from eprime_frontend.checking.context import Attempt, TextContext, known
from eprime_frontend.emitter import Typed
from eprime_frontend.literals import Literal
from eprime_frontend.members import Members
from eprime_frontend.syntax import Node
from eprime_frontend.units import ANY_ENUM, MAX_PLACES, NO_UNITS, Units


class NamedTypes:
    def __init__(self, context: TextContext, attempt: Attempt) -> None:
        self.context = context
        self.emitter = context.emitter
        self.enums = context.loading.enums
        self.attempt = attempt

    def whole(self, enum: Enumeration, node: Node) -> Typed:
        """The domain of all its members."""
        values = Domain.interval(1, len(enum.members))
        literal = Literal(values, INT_DOMAIN, units=Units(enum, is_whole=True))
        return self.emitter.constant(literal, node)

    def member(self, enum: Enumeration, number: int, node: Node) -> Typed:
        return self.emitter.constant(Literal(number, INT, units=Units(enum)), node)

    def undeclared(self, name: Node) -> Typed | None:
        """An enum or a member that a parameter file names. It need not declare them.

        Where the model's enums are not known, as in an editor, capitals are taken to mark them.
        """
        owners, context = self._owners(name.value), self.context
        if context.is_data and name.value in self.enums:
            return self.whole(self.enums[name.value].enum, name)
        if context.is_data and context.loading.lacks_names and name.value[0].isupper():
            is_enum = name.value.isupper() and len(name.value) > 2
            return self.whole(ANY_ENUM, name) if is_enum else self.quoted(name)
        if context.is_data:
            return self.quoted(name) if owners else None
        if owners and owners[0].origin and name.value not in context.names.later:
            hint = f'a name from the data goes in quotation marks: "{name.value}"'
            raise self.emitter.error(f"{name.value} is not declared", name, hint)
        return None

    def quoted(self, node: Node) -> Typed:
        """The member of whichever enum has this name."""
        word, owners = node.value, self._owners(node.value)
        self.context.note_addition("the name of a member of an enum", node)
        if len(owners) == 1:
            return self.member(owners[0].enum, owners[0].numbers[word], node)
        if owners:
            message = f"{cell_literal(word)} is in {' and in '.join(m.enum.name for m in owners)}"
            raise self.emitter.error(message, node, f'write min({owners[0].enum.name}("{word}"))')
        if self.context.loading.lacks_names:
            return self.member(ANY_ENUM, 1, node)
        if not self.enums:
            hint = "a name holds only ASCII letters, digits and _, and only enums have quoted names"
            raise self.emitter.error(f"{word} is not declared", node, hint)
        everyone = tuple(member for each in self.enums.values() for member in each.enum.members)
        hint = Members(Enumeration(" or ".join(self.enums), everyone)).hint(word)
        raise self.emitter.error(f"no enum has the name {cell_literal(word)}", node, hint)

    def _owners(self, word: str) -> list[Members]:
        expected = self.enums.get(self.context.expected_enum or "")
        if expected and word in expected.numbers:
            return [expected]
        return [members for members in self.enums.values() if word in members.numbers]

    def part_of_enum(self, node: Node) -> Typed:
        """`DAY(Mon..Wed, Sat)`"""
        context, name = self.context, node.value
        before, context.expected_enum = context.expected_enum, name.value
        try:
            part = Node("ranges", None, node.parts, node.start, node.end)
            args = known([self.attempt(name), self.attempt(part)])
        finally:
            context.expected_enum = before
        return context.functions.apply("intersect", node, args, [name, node])

    def decimals(self, node: Node) -> Typed:
        """`decimal(2)`, `decimal(2, 0..9.99)` or `decimal(1, 0, 2.5..)`"""
        self.context.note_addition("decimal", node.value, "count in a smaller unit")
        places = node.places()
        if places is None:
            message = f"decimal takes a plain number of places, from 0 to {MAX_PLACES}"
            raise self.emitter.error(message, node, "write decimal(2), or decimal(2, 0..9.99)")
        cells = Decimals(places)
        parts = [self._decimal_range(item, cells) for item in node.parts[1:]]
        if len(parts) > 1:
            parts = [self.context.functions.apply("union", node, parts, node.parts[1:])]
        whole = parts[0] if parts else self.emitter.constant(Literal(INTEGERS, INT_DOMAIN), node)
        return whole._replace(units=Units(cells), literal=None)

    def _decimal_range(self, item: Node, cells: Decimals) -> Typed:
        functions = self.context.functions
        low, high = item.value if item.kind == "range" else (item, None)
        texts = [end for end in (low, high) if end]
        if not texts:
            return self.emitter.constant(Literal(INTEGERS, INT_DOMAIN), item)
        ends = known([self.attempt(end, "!int", "a value in a domain") for end in texts])
        for at, text in enumerate(texts):
            name = Node("NAME", f"decimal({cells.places})", (), text.start, text.end)
            end = functions.units.scaler.fitted(ends[at], cells, name, self.emitter.position(text))
            ends[at] = end._replace(units=NO_UNITS)
        function = "range" if low and high else "from" if low else "upto"
        return functions.apply(function if item.kind == "range" else "single", item, ends, texts)

    def labelled(self, node: Node) -> tuple[list[Node], Typed]:
        """The items of `[Tue: 4, Mon: 5]` in the order of their enum, and its index domain."""
        labels: list[Node] = node.value
        self.context.note_addition("a matrix with labels", node)
        members = known([self.attempt(label, "!int", "a label") for label in labels])
        _, enum = self.context.functions.units.scaler.alike(members, labels)
        items: dict[int, Node] = {}
        for member, label, item in zip(members, labels, node.parts, strict=True):
            number = member.literal.value if member.literal else None
            if not isinstance(enum, Enumeration) or not isinstance(number, int):
                raise self.emitter.error("a label must be a member of an enum", label)
            if number in items and enum is not ANY_ENUM:
                raise self.emitter.error(f"{cell_literal(label.value)} comes twice", label)
            items[len(items) + 1 if enum is ANY_ENUM else number] = item
        assert isinstance(enum, Enumeration)
        units = Units(enum, is_whole=len(items) == len(enum.members))
        index = Literal(Domain.of_values(items), INT_DOMAIN, units=units)
        return [items[number] for number in sorted(items)], self.emitter.constant(index, node)

    def of_domain(self, function: str, node: Node, domain: Typed) -> Typed:
        """`|NURSE|`, `min(DAY)` and `max(DAY)`."""
        scaler = self.context.functions.units.scaler
        values = domain.literal.value if domain.literal else None
        if function == "abs" and isinstance(values, Domain):
            return scaler.number(values.size, node)
        members = scaler.each(domain, node, lambda member: member)
        if function == "abs":
            return scaler.apply(Operator.LENGTH, node, members)
        result = scaler.apply(Operator(function), node, members)
        return result._replace(units=Units(domain.units.cells))

    def declare(self, name: Node, text: Node, role: str) -> None:
        """The enum of a `letting` with its members, or that of a `given`."""
        context, names = self.context, self.context.names
        context.note_addition("an enum", text, "number its members")
        names.check_new(name)
        if name.value in self.enums:
            domain = self.whole(self.enums[name.value].enum, name)
        else:
            domain = self.emitter.emit(eprime.UnboundOp, name, INT_DOMAIN, (), name.value)
            domain = domain._replace(units=Units(Enumeration(name.value, ()), is_whole=True))
        named = self.emitter.emit(eprime.LettingOp, name, INT_DOMAIN, [domain], name.value)
        names.declare(name, role, domain._replace(value=named.value), text)
        seen = set()
        for number, member in enumerate(text.parts, 1):
            with context.errors.collecting():
                if member.kind not in ("NAME", "QUOTED"):
                    hint = 'put it in quotation marks, as in "2nd"'
                    raise self.emitter.error("a member of an enum must be a name", member, hint)
                if member.value in seen:
                    raise self.emitter.error(f"{cell_literal(member.value)} comes twice", member)
                seen.add(member.value)
                if member.kind == "NAME" and domain.units.enum:
                    names.check_new(member)
                    value = self.member(domain.units.enum, number, member)
                    names.declare(member, "member", value, name)
