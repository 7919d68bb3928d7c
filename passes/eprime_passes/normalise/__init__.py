"""The passes that keep `unrolled` expressions in normal form: simplification and CSE."""

import sys

from eprime_passes.rewriting import builder, sweep

# Released programs import these two modules from here.
sys.modules[f"{__name__}.builder"] = builder
sys.modules[f"{__name__}.sweep"] = sweep
