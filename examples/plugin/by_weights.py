"""An encoding for each sum, chosen by its weights: `--add-pass by-weights`."""

from dataclasses import dataclass

from eprime.encodings import EncodingChoice, Sum


@dataclass(frozen=True)
class ByWeights(EncodingChoice):
    """A sum that can take few values is counted in unary, and any other is added up in digits."""

    name = "by-weights"
    most_values: int = 100

    def for_sum(self, constraint: Sum) -> str:
        total = sum(max(group.weights, default=0) for group in constraint.groups)
        return "tree" if min(constraint.bound, total) <= self.most_values else "gmto"
