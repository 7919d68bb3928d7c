"""The constants of local search."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass
class Tuning:
    hot: float = 0.03
    warm_up: float = 0.1
    first_fall: float = 20
    least_fall: float = 3
    margin: float = 1.3
    reset: bool = True
    annealing_memory: float = 0.95
    repair_memory: float = 0.99
    longest_turn: float = 0.02
    batch_seconds: float = 0.001
    samples: int = 12
    whole_speed: float = 25
    least_share: float = 0.1
    steer_events: int = 3
    steer_gain: float = 0.15
    weight_period: float = 1
    longest_period: int = 200
    weight_growth: float = 0.02
    heaviest: float = 1e4
    tries_per_choice: int = 30
    most_tries: int = 200
    sideways: float = 1.0
    forgetting: float = 0.001
    shop_patience: int = 5000
    shop_tenure: tuple[int, int] = (4, 12)
    shop_work_weight: float = 0.0
    first_round: float = 0.1
    round_growth: float = 2.0
    only: str = ""
    last_share: float = 0.95
    loser_share: float = 0.15
    report_seconds: float = 0.2
    plain_after: float = 3.0
    patience: float = 10.0
    moves_per_variable: int = 5000


TUNING = Tuning()
