"""An agency's policy: the prices, wear and roads that turn a row of an inventory into a bridge."""

from .rules import Policy, PolicyLike, RatedElement, load_policy, rating_column

__all__ = [
    "Policy",
    "PolicyLike",
    "RatedElement",
    "load_policy",
    "rating_column",
]
