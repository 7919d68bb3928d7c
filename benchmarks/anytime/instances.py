"""Data for the models in this folder, drawn from a seeded generator."""

from __future__ import annotations

from collections.abc import Callable
from math import dist
from random import Random

Data = dict[str, object]


def _numbers(random: Random, count: int, low: int, high: int) -> list[int]:
    return [random.randint(low, high) for _ in range(count)]


def _places(random: Random, count: int) -> list[list[int]]:
    return [_numbers(random, 2, 0, 100) for _ in range(count)]


def bakery(random: Random) -> Data:
    return {
        "orders": [_numbers(random, 12, 0, 90) for _ in range(5)],
        "changeover": _numbers(random, 5, 200, 700),
        "storage": _numbers(random, 5, 1, 4),
        "oven": 600,
    }


def depots(random: Random) -> Data:
    sites = _places(random, 30)
    carriage = [[round(dist(shop, site)) for site in sites] for shop in _places(random, 80)]
    return {"rent": _numbers(random, 30, 100, 250), "carriage": carriage}


def grants(random: Random) -> Data:
    price = [_numbers(random, 60, 1, 200) for _ in range(5)]
    merit = [sum(costs) // 5 + random.randint(0, 100) for costs in zip(*price, strict=True)]
    return {"merit": merit, "price": price, "budget": [sum(year) // 3 for year in price]}


def late_orders(random: Random) -> Data:
    hours = _numbers(random, 30, 1, 30)
    due = _numbers(random, 30, sum(hours) // 6, 2 * sum(hours) // 3)
    return {"hours": hours, "due": due, "fine": _numbers(random, 30, 1, 9)}


def offices(random: Random) -> Data:
    rooms = [divmod(room, 5) for room in range(20)]
    return {
        "n": 20,
        "visits": [[max(0, random.randint(-12, 8)) for _ in rooms] for _ in rooms],
        "walk": [[abs(a - c) + abs(b - d) for c, d in rooms] for a, b in rooms],
    }


def project(random: Random) -> Data:
    return {
        "days": _numbers(random, 60, 1, 10),
        "needs": [[max(0, random.randint(-4, 9)) for _ in range(60)] for _ in range(4)],
        "size": _numbers(random, 4, 13, 18),
        "before": [[random.randint(max(1, t - 20), t - 1), t] for t in range(6, 61)],
    }


INSTANCES: dict[str, Callable[[Random], Data]] = {
    make.__name__: make for make in (bakery, depots, grants, late_orders, offices, project)
}
