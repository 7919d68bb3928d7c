"""Random seeds that every solver takes."""

_LARGEST = 2_000_000_000
"""CaDiCaL's limit, which is the lowest. Several solvers refuse a negative seed too."""


def seed_in_range(seed: int) -> int:
    """Any seed as one from 1 to two billion. 0, which leaves the solver's default, stays 0."""
    return seed and (seed - 1) % _LARGEST + 1


def seed_options(seed: int, *templates: str) -> list[str]:
    """The words that pass a seed, with its value in place of `{}`. None are needed for 0."""
    return [template.format(seed_in_range(seed)) for template in templates] if seed else []
