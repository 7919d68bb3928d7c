"""Questions about a model or a pass: conflicts, statistics and soundness."""
