"""The anytime search on CNF: good solutions early, a proof in the end. See docs/internals."""
