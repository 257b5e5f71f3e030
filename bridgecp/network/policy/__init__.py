"""An agency's policy: the prices, wear and roads that turn a row of an inventory into a bridge."""

from .rules import Policy, PolicyLike, RatedElement, inspected_column, load_policy, rating_column

__all__ = [
    "Policy", "PolicyLike", "RatedElement", "inspected_column", "load_policy", "rating_column",
]  # fmt: skip
