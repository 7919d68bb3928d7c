"""The constants of local search. They were chosen on the problems of benchmarks/spellings."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # Rounds
    first_round: float = 0.1
    """Seconds. Short rounds give early answers, and teach the long ones their temperature."""
    round_growth: float = 2.0
    loser_share: float = 0.15
    """Of a round's length, for the second method."""
    defeats: int = 2
    """Rounds in a row in which the second must gain more, for the two to change places."""
    last_share: float = 0.95
    """Of the time that is left, for the last round, so that its answer is reported in time."""
    plain_after: float = 3.0
    """Seconds in a round without a first solution, after which the plain model gets turns."""

    # Kinds of move
    least_share: float = 0.1
    """The time of a kind that gains nothing, relative to that of the best kind."""
    longest_turn: float = 0.02
    """Seconds. A longer turn is taken to include a pause."""
    whole_speed: float = 25
    """Operands that straight-line code reads in the time that it takes to follow one node."""

    # Annealing
    annealing_memory: float = 0.95
    """What is left of a kind's record after each of its turns."""
    batch_seconds: float = 0.001
    samples: int = 12
    """Moves of each kind that are tried to measure the scale of the cost and the penalty."""
    warm_up: float = 0.1
    """The part of a round in which the temperature is steered."""
    hot: float = 0.03
    """The share of uphill moves that are then taken. At 0.005, tours and layouts stay stuck."""
    steer_events: int = 3
    """Uphill moves, taken or expected, between two corrections of the temperature."""
    steer_gain: float = 0.15
    first_fall: float = 20
    """The ratio of the first to the last temperature, until a round has shown a better one."""
    least_fall: float = 3
    margin: float = 1.3
    """The factor by which cooling goes on below the temperature of the last gain."""
    longest_period: int = 200
    """Moves between two changes of the weights."""
    weight_growth: float = 0.02
    impatience: int = 20
    """Periods in a row without a solution that add as much again to that growth."""
    heaviest: float = 1e4
    """The greatest ratio between two weights."""

    # Repair
    repair_memory: float = 0.99
    tries_per_choice: int = 30
    """Moves for each suspect variable, before a constraint counts as being at a local minimum."""
    most_tries: int = 200
    forgetting: float = 0.0003
    """The chance that all weights are halved at a local minimum."""

    # The critical path
    shop_tenure: tuple[int, int] = (2, 7)
    """Steps for which a reversed order stays tabu. Each move forbids several, so few will do."""
    shop_patience: int = 5000
    """Steps without a gain before it returns to the best schedule."""

    # Reporting
    report_seconds: float = 0.2
    report_ratio: float = 5
    """Of the time spent searching to that spent checking answers, at least."""
    patience_seconds: float = 10.0
    patience_moves: int = 5000
    """For each variable. With no time limit, it stops after either patience without a gain."""


TUNING = Tuning()
