"""The least expected LCC under uncertain wear, by plain recursion over every state and choice.

An element's state is its last treatment (None for none), that work's price, and its years of wear.
"""

import collections
import functools
import itertools
import math

from scipy import stats

from .costs import as_priced, closure
from .windows import age, condition_at, exact, now, pace, wear_of


class Amounts:
    """The paper's. A subclass changes them, as a cost model would."""

    def __init__(self, data):
        self.rate = data["discount_rate"]

    def discount(self, year):
        return 1 / (1 + self.rate) ** year

    def agency(self, year, usual):
        return usual

    def user(self, year, usual):
        return usual

    def condition(self, year, condition):
        return 0


class Element:
    def __init__(self, data, element, spread, interval, margin, strategy, amounts):
        self.data, self.element, self.interval, self.margin = data, element, interval, margin
        self.amounts = amounts
        self.variance, self.horizon = 10 * spread**2, data["horizon"]
        self.is_traditional = strategy == "traditional"
        self.is_patient = "overdue_price" in element and not self.is_traditional
        self.limits = element.get("window", data["window"])
        self.blackouts = data.get("blackout_years", [])
        self.by_name = {None: now(element)} | {t["name"]: t for t in element["treatments"]}
        self.promised = {work["year"]: work["treatment"] for work in element.get("committed", [])}
        self.most = 2 * self.horizon + 20
        for name in ("years_to", "chances", "sound_choices", "choices", "waiting", "onward"):
            setattr(self, name, functools.cache(getattr(self, name)))

    def years_to(self, last, condition):
        start = self.by_name[last]
        return (age(self.element, condition) - age(self.element, start["effect"])) / pace(start)

    def life(self, last):
        return math.floor(self.years_to(last, self.limits["lower"]))

    def latest(self, year, last, wear):
        life = self.life(last) - self.margin
        if last is None:
            return max(year - wear + life, self.data.get("grace_years", 1))
        return year - wear + max(life, 1)

    def usable(self, last, wear):
        return [
            each["name"]
            for each in self.element["treatments"]
            if "min_condition" not in each or wear <= self.years_to(last, each["min_condition"])
        ]

    def may_wait_on(self, year, latest):
        return any(later not in self.blackouts for later in range(year + 1, latest + 1))

    def sound_choices(self, year, last, wear):
        """Those within the rules, from which it can finish at ordinary wear. None is to wait."""
        latest = self.latest(year, last, wear)
        if year > latest and not self.is_patient:
            return []
        if year > self.horizon:
            return [None]
        opens = min(year - wear + math.ceil(self.years_to(last, self.limits["upper"])), latest)
        is_open = opens <= year and latest <= self.horizon and year not in self.blackouts
        is_open &= not any(year < promised <= latest for promised in self.promised)
        is_open &= not (self.is_traditional and self.may_wait_on(year, latest))
        choices = [None, *(self.usable(last, wear) if is_open else [])]
        if year in self.promised:
            choices = [self.promised[year]]
        return [
            each
            for each in choices
            if self.sound_choices(year + 1, each or last, 1 if each else wear + 1)
        ]

    def choices(self, year, last, wear):
        if sound := self.sound_choices(year, last, wear):
            return sound
        if year in self.promised:
            return [self.promised[year]]
        if year in self.blackouts or self.may_wait_on(year, self.latest(year, last, wear)):
            return [None]
        floors = {each["name"]: each.get("min_condition") for each in self.element["treatments"]}
        return self.usable(last, wear) or [n for n in floors if floors[n] == min(floors.values())]

    def chances(self, years):
        """Of each amount of wear in so many years."""
        v, amounts = self.variance, range(self.most + 1)
        if v > 1:
            found = stats.nbinom.pmf(amounts, years / (v - 1), 1 / v)
        else:  # of the years, some are Poisson and the rest are 1
            found = sum(
                stats.binom.pmf(some, years, v) * stats.poisson.pmf(amounts, some, loc=years - some)
                for some in range(years + 1)
            )
        return [(amount, float(chance)) for amount, chance in enumerate(found) if chance > 1e-12]

    def waiting(self, year, last, wear):
        start = self.by_name[last]
        condition = condition_at(
            wear_of(self.element), age(self.element, start["effect"]) + pace(start) * wear
        )
        cost = self.amounts.condition(year, float(condition)) if year <= self.horizon else 0
        if wear <= self.life(last) or (last is None and year <= self.data.get("grace_years", 1)):
            return cost
        points = float(exact(self.limits["lower"]) - condition)
        return cost + self.element.get("overdue_price", 0) * points

    def onward(self, year, state):
        """After the choice of that year: the expected cost until the next, and the next states."""
        last, cost, wear = state
        unseen = min(wear, year % self.interval) + 1
        truths = [(wear + 1 - unseen + amount, chance) for amount, chance in self.chances(unseen)]
        total = sum(p * self.waiting(year + 1, last, w) for w, p in truths)
        total *= self.amounts.discount(year + 1)
        if year == self.horizon and last and self.data.get("residual_value"):
            left = max(self.life(last) - wear, 0) / self.life(last)
            total -= max(cost, 0) * left * self.amounts.discount(year)
        seen = truths if (year + 1) % self.interval == 0 else [(wear + 1, 1)]
        return total, [((last, cost, min(w, self.most)), p) for w, p in seen]


def joint_year(elements, correlation):
    """The chance of each tuple of amounts of wear in one year.

    One uniform draw gives a tuple if it lies in every element's interval for its amount.
    """
    intervals = []
    for element in elements:
        amounts, chances = zip(*element.chances(1), strict=True)
        intervals.append(list(zip(amounts, chances, itertools.accumulate(chances), strict=True)))
    joint = {}
    for each in itertools.product(*intervals):
        amounts, chances, ends = zip(*each, strict=True)
        shared = max(min(ends) - max(end - chance for _, chance, end in each), 0)
        joint[amounts] = correlation * shared + (1 - correlation) * math.prod(chances)
    return joint


def _least(data, elements, correlation=0):
    one_year = joint_year(elements, correlation) if correlation else {}

    @functools.cache
    def joint_wear(unseen):
        """The chance of each tuple of amounts, if each element takes its last `unseen` years."""
        if not any(unseen):
            return {unseen: 1}
        found = collections.Counter()
        for before, first in joint_wear(tuple(max(years - 1, 0) for years in unseen)).items():
            for amounts, second in one_year.items():
                parts = zip(before, amounts, unseen, strict=True)
                found[tuple(old + (new if years else 0) for old, new, years in parts)] += (
                    first * second
                )
        return {amounts: chance for amounts, chance in found.items() if chance > 1e-9}

    def inspected_together(year, states):
        cost = sum(e.onward(year, s)[0] for e, s in zip(elements, states, strict=True))
        unseen = tuple(min(wear, year % elements[0].interval) + 1 for _, _, wear in states)
        for amounts, chance in joint_wear(unseen).items():
            found = tuple(
                (last, price, min(wear + 1 - years + amount, elements[0].most))
                for (last, price, wear), years, amount in zip(states, unseen, amounts, strict=True)
            )
            cost += chance * before_choice(year + 1, found)
        return cost

    @functools.cache
    def after_choice(year, states, done):
        """The expected cost to come, once the first `done` elements have worn for a year."""
        if correlation and (year + 1) % elements[0].interval == 0:
            return inspected_together(year, states)
        if done == len(states):
            return before_choice(year + 1, states)
        cost, following = elements[done].onward(year, states[done])
        for state, chance in following:
            worn = (*states[:done], state, *states[done + 1 :])
            cost += chance * after_choice(year, worn, done + 1)
        return cost

    @functools.cache
    def before_choice(year, states):
        if year > data["horizon"]:
            return 0
        options = [e.choices(year, s[0], s[2]) for e, s in zip(elements, states, strict=True)]
        return min(cost_of(year, states, choice) for choice in itertools.product(*options))

    def cost_of(year, states, choice):
        after, spent, delays = list(states), 0, []
        amounts = elements[0].amounts
        for n, name in enumerate(choice):
            if name:
                treatment = as_priced(elements[n].element, year, elements[n].by_name[name])
                price = amounts.agency(year, treatment["cost"])
                after[n] = name, price if data.get("residual_value") else 0, 0
                spent += price
                usual = closure(data, year, treatment) - data.get("setup_cost", 0)
                delays.append(amounts.user(year, usual))
        if delays:
            rest = (1 - data.get("overlap", 1)) * (sum(delays) - max(delays))
            spent += data.get("setup_cost", 0) + max(delays) + rest
        return spent * amounts.discount(year) + after_choice(year, tuple(after), 0)

    return after_choice(0, ((None, 0, 0),) * len(elements), 0)


def expected_lcc(
    data, spread, interval=1, margin=0, strategy="adaptive", correlation=0, amounts=Amounts
):
    """`spread` is a number, or a list with one for each element."""
    spreads = spread if isinstance(spread, list) else [spread] * len(data["elements"])
    elements = [
        Element(data, each, own, interval, margin, strategy, amounts(data))
        for each, own in zip(data["elements"], spreads, strict=True)
    ]
    if strategy == "traditional":
        return sum(_least(data, [each]) for each in elements)
    return _least(data, elements, correlation)
