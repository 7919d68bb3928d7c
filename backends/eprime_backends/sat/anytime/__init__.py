"""The anytime search: good solutions early, and a proof in the end. See docs/search.md."""
