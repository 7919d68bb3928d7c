"""What the `flat-to-sat` pass encodes straight on literals."""

from dataclasses import replace

from eprime_dialects.support.capabilities import Capabilities

SAT_CAPABILITIES = Capabilities(
    native=frozenset(
        {"alldiff", "alldiff_except", "gcc", "table", "lex", "count", "element", "lookup"}
        | {"min", "max", "abs", "pow", "div", "mod"}
    ),
    reified=frozenset({"lex"}),
)
MAXSAT_CAPABILITIES = replace(SAT_CAPABILITIES, soft_objective=True)
