"""What the `flat-to-sat` pass encodes straight on literals."""

from eprime_dialects.capabilities import DECOMPOSABLE, Capabilities

SAT_CAPABILITIES = Capabilities(
    native=DECOMPOSABLE - {"cumulative", "circuit", "inverse"},
    reified=frozenset({"lex"}),
)
