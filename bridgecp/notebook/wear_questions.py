"""The questions of `12-uncertain-wear.ipynb`. Each answer has a sentence that is computed."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bridgecp.adaptive.element import WornElement
from bridgecp.adaptive.planning import adapt, why_refused
from bridgecp.adaptive.strategies import OwnRule
from bridgecp.adaptive.study import Study
from bridgecp.display import counted, money
from bridgecp.errors import Infeasible, InputError
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import exceeds
from bridgecp.model.values import MAX_YEARS
from bridgecp.parallel.progress import progress
from bridgecp.plots import uncertain_wear as figures

from .answer import Answer

_NOTHING = "There is nothing to show: see the first answer."
_CELLS = 16  # along each side of the map, at most


class _Point(NamedTuple):
    """A strategy at one value of an input. Its cost is never told without its years below."""

    value: Any
    strategy: str
    lcc: float
    saving_share: float
    years_below: float

    def saving(self) -> str:
        verb = "saves" if self.saving_share > -0.0005 else "loses"
        return f"{verb} {abs(self.saving_share):.1%}, with {self.below()}"

    def below(self) -> str:
        return f"{self.years_below:.2f} element-years below the limit"


def _points(study: Study, value: Any) -> list[_Point]:
    """A simulated LCC is set against the traditional one on the same paths, never the exact one."""
    rows = study.to_frame().set_index("strategy")
    rows["baseline"] = rows.at["traditional", "lcc"]
    exact = {"traditional": study.traditional_lcc}
    if study.status == "optimal":
        exact["adaptive"] = study.lcc
    for strategy, lcc in exact.items():
        rows.loc[strategy, ["lcc", "baseline"]] = lcc, study.traditional_lcc
    points = []
    for strategy, row in rows.iterrows():
        share = (row["baseline"] - row["lcc"]) / (abs(row["baseline"]) or 1.0)
        points.append(_Point(value, str(strategy), row["lcc"], share, row["years_below"]))
    return points


def _figure(points: list[_Point], across: str, measure: str, bridge: Bridge) -> Any:
    table = pd.DataFrame(points).rename(columns={"value": across})
    return figures.strategies(table, across, measure, bridge.currency)


class WearQuestions:
    """`options` are those of `bridgecp.adapt`. `study` is None if it cannot take the bridge."""

    def __init__(self, bridge: Bridge, **options: Any) -> None:
        self.bridge = bridge
        self.options = options
        self.study: Study | None = None
        self.refusal = why_refused(bridge)
        try:
            self.study = None if self.refusal else adapt(bridge, **options)
        except Infeasible as error:
            self.refusal = str(error)

    def overview(self) -> Answer:
        return Answer(self.refusal or self.study)

    def _varied(self, name: str, values: Iterable[Any]) -> list[_Point]:
        assert self.study is not None
        settings = self.study.settings
        as_given = set(settings.spreads) if name == "spread" else {getattr(settings, name)}
        values = list(values)
        points = []
        for value in progress(values, len(values), "Studies"):
            study = self.study
            if as_given != {value}:
                study = adapt(self.bridge, **self.options | {name: value})
            points += _points(study, study.settings.spreads[0] if name == "spread" else value)
        return points

    def by_spread(self, spreads: Iterable[float | str]) -> Answer:
        """How much of the saving is left as the spread grows, under each strategy?"""
        if not self.study:
            return Answer(_NOTHING)
        points = self._varied("spread", spreads)
        lines = []
        for strategy in ("adaptive", "replan", "fixed"):
            own = [point for point in points if point.strategy == strategy]
            if own:
                lines.append(
                    f'At a spread of {own[0].value:.0%}, "{strategy}" {own[0].saving()}. '
                    f"At {own[-1].value:.0%} it {own[-1].saving()}."
                )
        if self.study.status != "optimal":
            lines.append(
                'This bridge is planned in groups, so a rule may exist that beats "adaptive".'
            )
        return Answer(_figure(points, "spread", "saving_share", self.bridge), "\n".join(lines))

    def by_care(self, intervals: Iterable[int], margins: Iterable[int]) -> Answer:
        """What do more frequent inspections, and a margin, cost and buy?"""
        if not self.study:
            return Answer(_NOTHING)
        parts = []
        for name, values, words in (
            ("inspect_every", intervals, "an interval"),
            ("margin", margins, "a margin"),
        ):
            points = [
                p for p in self._varied(name, values) if p.strategy in ("traditional", "adaptive")
            ]
            adaptive = [point for point in points if point.strategy == "adaptive"]
            first = adaptive[0]
            last = adaptive[-1]
            sentence = (
                f"With {words} of {counted(first.value, 'year')}, the adaptive strategy costs "
                f"{money(first.lcc, self.bridge.currency)} and has {first.below()}. With "
                f"{counted(last.value, 'year')} it costs {money(last.lcc)} and has {last.below()}."
            )
            parts += [_figure(points, name, "lcc", self.bridge), sentence]
        return Answer(*parts)

    def by_horizon(self, changes: Iterable[int]) -> Answer:
        """How much of the saving is the luck of the horizon? `changes` are in years."""
        if not self.study:
            return Answer(_NOTHING)
        lines: dict[str, list[_Point]] = {"certain wear": [], "uncertain wear": []}
        left_out = []
        for change in changes:
            horizon = self.bridge.horizon + change
            if not 1 <= horizon <= MAX_YEARS:
                continue
            try:
                bridge = self.bridge.varied({"horizon": horizon})
                certain = adapt(bridge, 0, paths=2)
                uncertain = adapt(bridge, **self.options) if change else self.study
            except InputError:
                left_out.append(str(horizon))
                continue
            for name, study, strategy in (
                ("certain wear", certain, "fixed"),
                ("uncertain wear", uncertain, "adaptive"),
            ):
                [point] = [each for each in _points(study, horizon) if each.strategy == strategy]
                lines[name].append(point._replace(strategy=name))
        sentences = [self._range(name, points) for name, points in lines.items() if points]
        if left_out:
            sentences.append(f"The bridge has no schedule for a horizon of {', '.join(left_out)}.")
        points = [point for own in lines.values() for point in own]
        figure = _figure(points, "horizon", "saving_share", self.bridge) if points else None
        return Answer(figure, "\n".join(sentences))

    def _range(self, name: str, points: list[_Point]) -> str:
        """The saving over the bridge's own horizon, and over the best and the worst."""
        sentences = [
            f"With {name}, over the bridge's own {point.value} years, the plan {point.saving()}."
            for point in points
            if point.value == self.bridge.horizon
        ]
        best = max(points, key=lambda point: point.saving_share)
        worst = min(points, key=lambda point: point.saving_share)
        if best.saving_share - worst.saving_share < 0.0005:
            sentences.append(f"With {name}, at every horizon the plan {best.saving()}.")
        else:
            sentences.append(
                f"With {name}, the plan does best over {best.value} years: it {best.saving()}."
            )
            sentences.append(f"It does worst over {worst.value} years: it {worst.saving()}.")
        return "\n".join(sentences)

    def advice(self, year: int) -> Answer:
        """What should I do after an inspection in that year?"""
        if not self.study:
            return Answer(_NOTHING)
        elements = list(self.study.rule.chains)  # the dearest closures come first
        # Each element is taken to have had the treatment that lasts longest.
        longest = {w: 1 + int(w.life[1 : 1 + len(w.element.treatments)].argmax()) for w in elements}
        last = {w.element.name: w.treatments[longest[w] - 1].name for w in elements}
        scales = {w.element.name: self._scale(w, longest[w]) for w in elements}
        usual = {name: scale[len(scale) // 2] for name, scale in scales.items()}
        across, *others = scales
        example = usual | {across: scales[across][-3:][0]}
        answer = self.study.advise(year, example, last)
        call = f"study.advise({year}, {example}, last={last})"
        sentence = f"{call}\ngives {answer}" + ("." if answer else ", which means wait.")
        if not others:
            return Answer("The bridge has one element, so there is no map of two.", sentence)

        up = others[0]

        def in_words(first: float, second: float) -> str:
            assert self.study is not None
            works = self.study.advise(year, usual | {across: first, up: second}, last)
            named = [name for name in (across, up) if name in works]
            if len(works) > len(named):
                named.append(others[1] if len(others) == 2 else "others")
            return " + ".join(named) or "wait"

        rows = [[in_words(first, second) for first in scales[across]] for second in scales[up]]
        table = pd.DataFrame(
            rows, pd.Index(scales[up], name=up), pd.Index(scales[across], name=across)
        )
        title = f"What to treat in {self.bridge.year_name(year)}"
        if others[1:]:
            title += f", with {', '.join(f'{name} at {usual[name]:g}' for name in others[1:3])}"
            title += ", and so on" * bool(others[3:])
        return Answer(figures.advice_map(table, title), sentence)

    def _scale(self, worn: WornElement, start: int) -> list[float]:
        """Conditions at whole years of wear, from above the window to just below it."""
        life = int(worn.life[start])
        opens = int(np.clip(worn.years_above(worn.upper)[start], 0, life))
        wear = np.unique(np.linspace(max(opens - 2, 0), life + 2, _CELLS).round())
        return worn.conditions(np.full(len(wear), start), wear).round(2).tolist()

    def own(self, strategies: Mapping[str, OwnRule]) -> Answer:
        """How does a rule of my own compare?"""
        if not self.study:
            return Answer(_NOTHING)
        study = adapt(self.bridge, **self.options, strategies=strategies)
        rows = study.to_frame().set_index("strategy")
        best = rows.loc["adaptive"]
        lines = []
        for name, own in rows.iloc[len(rows) - len(strategies) :].iterrows():
            extra = money(abs(own["lcc"] - best["lcc"]), self.bridge.currency)
            cost = f"{extra} more than" if exceeds(own["lcc"], best["lcc"]) else "the same as"
            cost = f"{extra} less than" if exceeds(best["lcc"], own["lcc"]) else cost
            lines.append(
                f'"{name}" costs {cost} the adaptive strategy. It has {own["years_below"]:.2f} '
                f"element-years below the limit, against {best['years_below']:.2f}."
            )
        return Answer(study, "\n".join(lines))
