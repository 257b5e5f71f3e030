"""What solving, comparing and evaluating return."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from bridgecp.core.costs import Costs, life_cycle_cost, model_of
from bridgecp.core.extras.added import Names
from bridgecp.core.extras.terms import Terms
from bridgecp.core.windows import may_be_late, not_after_window, steps_of
from bridgecp.core.works import Work, strategy_named
from bridgecp.display import Tabular, counted, frame, money
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import gap

from . import tables
from .ledger import Line, ledger
from .words import model_keys, model_lines, name_of_overdue_cost

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, repr=False)
class Schedule(Tabular):
    """The works on one bridge over its horizon, and what they cost.

    Costs are present values in the bridge's currency. They are None when there is no schedule.

    Attributes
    ----------
    bridge : Bridge
        The bridge that the schedule is for.
    strategy : str
        The strategy under which the works are priced.
    works : tuple of Work
        Each is an (element, year, treatment). Year 1 is next year.
    lcc : float
        The life-cycle cost: agency cost + user cost + overdue cost - residual value.
    agency_cost : float
        What the agency pays for the works, with the set-up cost of each closure.
    user_cost : float
        What the closures cost road users.
    overdue_cost : float
        The penalty for late work. A cost model's `condition_cost` is counted here too.
    residual_value : float
        The worth of the service life that is left at the horizon, if the bridge counts it.
    euac : float
        The equivalent uniform annual cost: the constant yearly payment that is worth the LCC.
    closures : int
        How many times lanes are closed.
    closure_days : float
        For how many days lanes are closed in all.
    late : dict of Work to int
        The works that come after their window, and by how many years.
    undone : dict of str to int
        The elements that are left overdue at the horizon, and the year in which each was due.

    Examples
    --------
    >>> schedule = bridgecp.solve(bridgecp.load("params/paper.yaml"))
    >>> schedule.works[0]
    Work(element='Pier foundation', year=20, treatment='II')
    >>> schedule.lcc, schedule.closures
    (4808179.0, 3)
    """

    bridge: Bridge
    strategy: str
    works: tuple[Work, ...]
    agency_cost: float | None
    user_cost: float | None
    residual_value: float | None
    overdue_cost: float | None = 0.0
    added: Names = field(default_factory=Names)  # of the constraints that a user added

    @classmethod
    def none(cls, terms: Terms) -> Schedule:
        costs = dict.fromkeys(("agency_cost", "user_cost", "residual_value", "overdue_cost"))
        added = Names.of(terms.added)
        return Schedule(
            bridge=terms.bridge, strategy=terms.strategy, works=(), added=added, **costs
        )

    @classmethod
    def priced(cls, terms: Terms, works: tuple[Work, ...], costs: Costs) -> Schedule:
        return Schedule(
            bridge=terms.bridge,
            strategy=terms.strategy,
            works=works,
            agency_cost=costs.agency,
            user_cost=costs.user,
            residual_value=costs.residual,
            overdue_cost=costs.overdue,
            added=Names.of(terms.added),
        )

    @property
    def lcc(self) -> float | None:
        """Life-cycle cost (Eq. 16): agency cost + user cost + overdue cost - residual value."""
        parts = self.agency_cost, self.user_cost, self.residual_value, self.overdue_cost
        known = [part for part in parts if part is not None]
        return life_cycle_cost(*known) if len(known) == len(parts) else None

    @property
    def euac(self) -> float | None:
        """Equivalent uniform annual cost: the level payment in years 1..T that is worth the LCC."""
        annuity = sum(map(model_of(self.bridge).discount, range(1, self.bridge.horizon + 1)))
        return None if self.lcc is None else self.lcc / annuity

    @property
    def closures(self) -> int:
        """How many times lanes are closed."""
        return sum(line.closure_days > 0 and line.leads for line in self._ledger())

    @property
    def closure_days(self) -> float:
        """For how many days in all."""
        return sum(line.closure_days for line in self._ledger() if line.leads)

    @property
    def late(self) -> dict[Work, int]:
        """The works that come after their window, and by how many years."""
        return {line.work: line.years_late for line in self._ledger() if line.years_late}

    @property
    def undone(self) -> dict[str, int]:
        """The elements left waiting at the horizon, and when each was due."""
        undone = {}
        for element in () if self.lcc is None else self.bridge.elements:
            last = steps_of(self.bridge, element, self.works)[-1]
            if may_be_late(element, strategy_named(self.strategy)) and not not_after_window(last):
                undone[element.name] = last.before.latest
        return undone

    def _ledger(self) -> list[Line]:
        return ledger(self.bridge, self.works, self.strategy)

    def to_frame(self) -> pd.DataFrame:
        """Give a row for each work, as in the paper's Tables 2 and 3.

        Returns
        -------
        DataFrame
            Costs are not discounted. In each closure, the work that costs road users most carries
            the set-up cost in its `agency_cost`. `hidden_user_cost` is the user cost that a work
            avoids by sharing a closure.

        Examples
        --------
        >>> schedule = bridgecp.solve(bridgecp.load("params/paper.yaml"))
        >>> float(schedule.to_frame()["agency_cost"].sum())
        2536000.0
        """
        return tables.works_table(self.bridge, self._ledger())

    def explain(self) -> pd.DataFrame:
        """Say why each work falls in its year.

        Returns
        -------
        DataFrame
            A row for each work. `earliest` and `latest` are the years of its window, `condition` is
            the element's condition just before the work, and `years_early` counts back from
            `latest`. `shares_closure_of` names the element whose closure the work shares.

        Examples
        --------
        >>> schedule = bridgecp.solve(bridgecp.load("params/paper.yaml"))
        >>> schedule.explain()["reason"][0]
        'early, to share a closure'
        """
        return tables.reasons_table(self.bridge, self._ledger(), strategy_named(self.strategy))

    def by_year(self) -> pd.DataFrame:
        """Give each year's costs and days of closure.

        Returns
        -------
        DataFrame
            A row for each year from 1 to the horizon. Costs are not discounted.

        Examples
        --------
        >>> schedule = bridgecp.solve(bridgecp.load("params/paper.yaml"))
        >>> schedule.by_year().query("agency_cost > 0")["year"].tolist()
        [8, 20, 39]
        """
        return tables.years_table(self.bridge, self._ledger())

    def conditions(self) -> pd.DataFrame:
        """Give each element's condition in each year from 0 to the horizon.

        Returns
        -------
        DataFrame
            The columns are `element`, `year` and `condition`. An element has two rows in a year in
            which it has a work: one before the work, and one after.

        Examples
        --------
        >>> schedule = bridgecp.solve(bridgecp.load("params/paper.yaml"))
        >>> girder = schedule.conditions().query("element == 'Girder' and year == 20")
        >>> girder["condition"].round(1).tolist()
        [60.8, 85.0]
        """
        return tables.conditions_table(self.bridge, self.works)

    def to_dict(self) -> dict[str, Any]:
        """Give the costs and the works as plain data, as `--json` prints them."""
        keys = ("lcc", "agency_cost", "user_cost", "residual_value", "closure_days", "euac")
        works = [work._asdict() for work in self.works]
        late = [work._asdict() | {"years_late": years} for work, years in self.late.items()]
        slips = {"overdue_cost": self.overdue_cost, "late": late, "undone": self.undone}
        return (
            {key: getattr(self, key) for key in keys}
            | {"works": works}
            | slips
            | self.added.to_dict()
            | model_keys(self.bridge)
        )

    def display_frame(self) -> pd.DataFrame:
        table = tables.for_people(self.to_frame())
        if self.bridge.setup_cost:
            table[tables.SETUP] = tables.setup_costs(self.bridge, self._ledger())
        return table

    def headline(self) -> str:
        """Give the sentences that are printed above the table of works."""
        parts = f"agency {money(self.agency_cost or 0)} + users {money(self.user_cost or 0)}"
        if self.overdue_cost:
            parts += f" + {name_of_overdue_cost(self.bridge)} {money(self.overdue_cost)}"
        parts += f" - residual {money(self.residual_value)}" if self.residual_value else ""
        lines = [
            f"LCC {money(self.lcc or 0, self.bridge.currency)} = {parts}.",
            f"Works: {len(self.works)}. Closures: {self.closures}, {self.closure_days:,.6g} days "
            f"in all. Equivalent uniform annual cost: {money(self.euac or 0)}.",
        ]
        return "\n".join(lines + self.slips() + self.terms_in_words())

    def terms_in_words(self) -> list[str]:
        """The constraints that the user added and the cost model, in sentences."""
        return self.added.lines() + model_lines(self.bridge)

    def slips(self) -> list[str]:
        """What is late or left undone at an overdue price, in sentences."""
        if not self.bridge.prices_overdue:
            return []
        when = self.bridge.year_name
        late = [
            f"{work.element} in {when(work.year)}, by {counted(years, 'year')}"
            for work, years in self.late.items()
        ]
        undone = [f"{name}, due in {when(year)}" for name, year in self.undone.items()]
        lists = {"Late": late, "Left undone at the horizon": undone}
        lines = [f"{title}: {'; '.join(entries)}." for title, entries in lists.items() if entries]
        if self.overdue_cost and not self.bridge.overrides("condition_cost"):
            lines.append("Overdue cost is a penalty for late work. Nobody actually pays it.")
        return lines

    def footnote(self) -> str:
        notes = []
        if any(line.hidden_user_cost for line in self._ledger()):
            notes.append(tables.BRACKETS)
        if self.bridge.setup_cost:
            setup = money(self.bridge.setup_cost, self.bridge.currency)
            notes.append(
                f"Each closure has a set-up cost of {setup}. It is included in the agency cost of "
                "one work of that closure."
            )
        if model_of(self.bridge).discount(self.bridge.horizon) != 1:
            notes.append("The costs in this table are not discounted. The LCC is a present value.")
        return "\n".join(notes)


def bound_in_words(lcc: float, bound: float) -> str:
    share = gap(lcc, bound)
    size = f"{share:.2%}" if share >= 1e-4 else "under 0.01%"
    return f"no plan can cost less than {money(bound)}, a gap of {size}"


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Schedule):
    """The best schedule that a search found, and what is proven about it.

    A result has all the attributes and methods of a `Schedule`, such as `lcc` and `works`.

    Attributes
    ----------
    status : {"optimal", "feasible", "infeasible", "unknown"}
        "optimal": it is proven that no schedule costs less. "feasible": the search was stopped
        before a proof. "infeasible": no schedule exists. "unknown": the search was stopped before
        it found a schedule. In the last two cases the costs are None.
    bound : float or None
        No schedule has a lower life-cycle cost (LCC). It is None if the bridge is infeasible.
    gap : float or None
        The largest share of the LCC that a better schedule could save, as a fraction.
    reasons : tuple of str
        Why there is no schedule, in sentences.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> result = bridgecp.solve(bridge)
    >>> result.status, result.gap
    ('optimal', 0.0)
    >>> bridgecp.solve(bridge.replace({"blackout_years": [3, 4, 5, 6, 7, 8]})).status
    'infeasible'
    """

    status: str
    bound: float | None
    reasons: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, schedule: Schedule, status: str, bound: float | None, reasons: Iterable[str] = ()
    ) -> Result:
        own = {each.name: getattr(schedule, each.name) for each in fields(Schedule)}
        return cls(**own, status=status, bound=bound, reasons=tuple(reasons))

    @property
    def gap(self) -> float | None:
        """The share of the LCC that a better schedule could save, at most."""
        if self.lcc is None or self.bound is None:
            return None
        return gap(self.lcc, self.bound)

    @property
    def failure(self) -> str:
        """The end of a sentence on a strategy that has no schedule."""
        return "is infeasible" if self.status == "infeasible" else "has no schedule yet"

    def to_dict(self) -> dict[str, Any]:
        outcome = {"overdue": list(self.bridge.overdue), "reasons": list(self.reasons)}
        return {"status": self.status, "bound": self.bound} | super().to_dict() | outcome

    def headline(self) -> str:
        title = f"{self.strategy.capitalize()} strategy"
        if self.status == "infeasible":
            return "\n".join([f"{title}: infeasible.", *self.reasons, *self.terms_in_words()])
        if self.status == "unknown":
            floor = f"No schedule can cost less than {money(self.bound or 0)}."
            return "\n".join(
                [f"{title}: no schedule was found.", *self.reasons, floor, *self.terms_in_words()]
            )
        verdict = "proven optimal"
        if self.status == "feasible":
            verdict = f"not proven optimal; {bound_in_words(self.lcc or 0, self.bound or 0)}"
        lines = [f"{title}, {verdict}.", super().headline()]
        if self.bridge.overdue:
            lines.append(f"Already overdue for work: {', '.join(self.bridge.overdue)}.")
        return "\n".join(lines)


@dataclass(frozen=True, kw_only=True, repr=False)
class Evaluation(Schedule):
    """A schedule of your own with its costs, as `evaluate` returns it.

    An evaluation has all the attributes and methods of a `Schedule`, such as `lcc` and `works`.

    Attributes
    ----------
    feasible : bool
        Whether the schedule breaks no rule and no added constraint.
    violations : tuple of str
        A sentence for each rule or added constraint that the schedule breaks.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> bridgecp.evaluate(bridge.replace({"horizon": 10}), []).violations
    ('Bridge deck: a work is missing: one is due in years 3-8.',)
    """

    violations: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        return {"feasible": self.feasible, "violations": list(self.violations)} | super().to_dict()

    def headline(self) -> str:
        verdict = f"Rules broken: {len(self.violations)}." if self.violations else "No rule broken."
        title = f"The given schedule, under the {self.strategy} strategy. {verdict}"
        return "\n".join([title, *(f"- {each}" for each in self.violations), super().headline()])


def summary_table(schedules: dict[str, Schedule]) -> pd.DataFrame:
    """A row of totals for each named schedule."""
    columns = ["agency_cost", "user_cost", "residual_value", "lcc", "euac", "closures"]
    columns.append("closure_days")
    if any(each.bridge.prices_condition for each in schedules.values()):
        columns.append("overdue_cost")
    rows = [
        (name, len(each.works), *(getattr(each, column) for column in columns))
        for name, each in schedules.items()
    ]
    return frame(rows, ["strategy", "works", *columns])
