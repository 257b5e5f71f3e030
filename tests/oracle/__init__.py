"""The model written a second time, on plain data, with exact windows and no code from bridgecp."""

from .brute_force import all_schedules, budget_optimum, keeps_rules
from .generators import random_bridge, random_modern_bridge, random_renewable_bridge, random_rules
from .integer_programmes import integer_optimum, programme_optimum
from .windows import replacement_years, window

__all__ = [
    "all_schedules",
    "budget_optimum",
    "integer_optimum",
    "keeps_rules",
    "programme_optimum",
    "random_bridge",
    "random_modern_bridge",
    "random_renewable_bridge",
    "random_rules",
    "replacement_years",
    "window",
]
