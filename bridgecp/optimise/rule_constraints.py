"""The constraints of a bridge's `rules`, under the name by which programs import them."""

from bridgecp.core.extras.rules import MaxYearlyCost, MinYearsBetween, apart, needs

__all__ = ["MaxYearlyCost", "MinYearsBetween", "apart", "needs"]
