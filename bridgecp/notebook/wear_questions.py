"""The questions of `12-uncertain-wear.ipynb`. Each answer has a sentence that is computed."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

from bridgecp.adaptive.inspection import typical_inspection
from bridgecp.adaptive.planning import adapt, changes_needed, study_of
from bridgecp.adaptive.settings import read_correlation, read_settings, read_spread, read_year
from bridgecp.adaptive.strategies import OwnRule
from bridgecp.adaptive.study import Study
from bridgecp.display import Table, counted, money
from bridgecp.errors import Infeasible, InputError
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import exceeds
from bridgecp.model.values import MAX_YEARS
from bridgecp.parallel.progress import progress
from bridgecp.plots import uncertain_wear as figures

from .answer import Answer
from .measured_wear import FittedWear, measured_correlation, measured_spreads
from .wear_points import WearPoint, figure_of, over_horizons, points_of

_NOTHING = (
    "There is nothing to show, because adapt could not study this bridge. The reason is above."
)
_NOT_PROVEN = (
    'This bridge is too large for a proof, so a cheaper strategy than "adaptive" may exist.'
)
_MOST_PANELS = 3  # of the map of advice


class WearQuestions:
    """The questions of `12-uncertain-wear.ipynb`, about one bridge under uncertain wear.

    Each method returns an answer of figures and sentences, which a notebook shows.

    Parameters
    ----------
    bridge : Bridge
        The bridge to study.
    **options
        The arguments of `bridgecp.adapt`, such as `spread` and `correlation` (both fractions).

    Attributes
    ----------
    study : Study or None
        What `adapt` returns. It is None if `adapt` cannot take the bridge, and `overview()` then
        says why.

    Examples
    --------
    >>> from bridgecp import notebook
    >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
    >>> questions = notebook.WearQuestions(bridge, spread="30%", paths=20)
    >>> questions.study.status
    'optimal'
    """

    def __init__(self, bridge: Bridge, **options: Any) -> None:
        self.bridge = bridge
        self.options = options
        self.study: Study | None = None
        self.refusal: str | None = None
        self.assumed: list[str] = []
        if changes := changes_needed(bridge):
            self.refusal = (
                f"{bridge.name or 'bridge'}: adapt cannot take a bridge that sets "
                f"{' or '.join(map(repr, changes))}. To study the bridge without that setting, put "
                f"changes = {changes} in the notebook's first code cell. In your own code, use "
                f"bridge.replace({changes})."
            )
            return
        try:
            self.study = adapt(bridge, **options)
        except Infeasible as error:
            self.refusal = str(error)

    @classmethod
    def from_fit(cls, bridge: Bridge, fit: FittedWear, **options: Any) -> Self:
        """Ask the questions with the wear that was measured from inspections.

        Parameters
        ----------
        bridge : Bridge
            The bridge to study. An element that the inspections lack gets their mean spread.
        fit : Fit
            What `bridgecp.network.fit` returns.
        **options
            The arguments of `bridgecp.adapt`. A `spread` or a `correlation` that is not None takes
            the place of the measured one.

        Returns
        -------
        WearQuestions

        Examples
        --------
        >>> from bridgecp import network, notebook
        >>> fitted = network.fit("params/index-history.csv", "params/index-policy.yaml")
        >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
        >>> notebook.WearQuestions.from_fit(bridge, fitted, paths=20).study.status
        'optimal'
        """
        assumed = []
        if options.get("spread") is None:
            options["spread"], sentences = measured_spreads(bridge, fit)
            assumed += sentences
        if options.get("correlation") is None:
            options["correlation"], sentences = measured_correlation(fit)
            assumed += sentences
        questions = cls(bridge, **options)
        questions.assumed = assumed
        return questions

    def overview(self) -> Answer:
        """What does each strategy cost? Or else, why can the bridge not be studied?"""
        return Answer(self.refusal) if self.refusal else Answer(*self.assumed, self.study)

    def _with(self, in_full: bool = False, **changes: float | str) -> Study:
        """The study with those arguments changed. The first study is used again if it fits."""
        assert self.study is not None
        first = self.study.settings
        arguments = first._asdict() | {"spread": self.options["spread"]} | changes
        del arguments["spreads"]
        settings = read_settings(self.bridge, **arguments)
        return self.study if settings == first else study_of(self.bridge, settings, {}, in_full)

    def _varied(
        self, name: str, values: Iterable[float | str], in_full: bool = False
    ) -> list[WearPoint]:
        values = list(values)
        points: list[WearPoint] = []
        for value in progress(values, len(values), "Studies"):
            study = self._with(in_full, **{name: value})
            settings = study.settings
            as_read = settings.spreads[0] if name == "spread" else getattr(settings, name)
            points += points_of(study, as_read).values()
        return points

    def by_spread(self, spreads: Iterable[float | str]) -> Answer:
        """How much of the saving is left as the spread grows, under each strategy?

        Parameters
        ----------
        spreads : list
            Each is a fraction, or text such as "30%", and holds for every element.

        Returns
        -------
        Answer
            A figure and sentences, which a notebook shows.

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
        >>> questions = bridgecp.notebook.WearQuestions(bridge, spread="30%", paths=20)
        >>> questions.by_spread([0, "30%"])
        Figure(...)
        At a spread of 0%, "adaptive" saves 0.0%, ...
        """
        if not self.study:
            return Answer(_NOTHING)
        points = self._varied("spread", spreads, in_full=True)
        lines = []
        for strategy in ("adaptive", "replan", "fixed"):
            own = [point for point in points if point.strategy == strategy]
            if own:
                lines.append(
                    f'At a spread of {own[0].value:.0%}, "{strategy}" {own[0].saving()}. '
                    f"At {own[-1].value:.0%} it {own[-1].saving()}."
                )
        if self.study.status != "optimal":
            lines.append(_NOT_PROVEN)
        return Answer(figure_of(points, "spread", "saving_share", self.bridge), "\n".join(lines))

    def by_correlation(
        self, spreads: Iterable[float | str], correlations: Iterable[float | str]
    ) -> Answer:
        """How does the adaptive strategy's saving depend on the spread and the correlation?

        Parameters
        ----------
        spreads, correlations : list
            Fractions. Every pair is studied, and each correlation gets a line in the figure.

        Returns
        -------
        Answer
            A figure and sentences, which a notebook shows.

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
        >>> questions = bridgecp.notebook.WearQuestions(bridge, spread="30%", paths=20)
        >>> questions.by_correlation([0.3], [0, 0.8])
        Figure(...)
        At a spread of 30% and a correlation of 0, the adaptive strategy saves ...
        """
        if not self.study:
            return Answer(_NOTHING)
        wanted = [read_correlation(each) for each in correlations]
        pairs = [(read_spread(each), correlation) for each in spreads for correlation in wanted]
        studies: dict[tuple[float, float], Study] = {}
        lines: dict[float, list[WearPoint]] = {correlation: [] for correlation in wanted}
        traditional: dict[float, WearPoint] = {}
        for spread, correlation in progress(pairs, len(pairs), "Studies"):
            key = (spread, correlation if spread else 0.0)  # certain wear has no correlation
            if key not in studies:
                studies[key] = self._with(spread=spread, correlation=correlation)
            points = points_of(studies[key], spread)
            name = f"adaptive, correlation {correlation:g}"
            lines[correlation].append(points["adaptive"]._replace(strategy=name))
            traditional.setdefault(spread, points["traditional"])

        sentences = []
        for column in zip(*lines.values(), strict=True):
            first = column[0]
            last = column[-1]
            sentence = f"At a spread of {first.value:.0%}"
            if first.value:
                sentence += f" and a correlation of {wanted[0]:g}"
            sentence += f", the adaptive strategy {first.saving()}."
            if first.value and len(column) > 1:
                sentence += f" At a correlation of {wanted[-1]:g}, it {last.saving()}."
            sentences.append(sentence)
        if any(study.status != "optimal" for study in studies.values()):
            sentences.append(_NOT_PROVEN)
        drawn = [point for line in lines.values() for point in line] + list(traditional.values())
        return Answer(figure_of(drawn, "spread", "saving_share", self.bridge), "\n".join(sentences))

    def by_care(self, intervals: Iterable[int], margins: Iterable[int]) -> Answer:
        """How do more frequent inspections, and a safety margin, change the cost and the risk?

        Parameters
        ----------
        intervals : list of int
            The years between inspections to try.
        margins : list of int
            The margins to try. With a margin of 2, every work is due 2 years earlier.

        Returns
        -------
        Answer
            A figure and sentences for the intervals, and the same for the margins.

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
        >>> questions = bridgecp.notebook.WearQuestions(bridge, spread="30%", paths=20)
        >>> questions.by_care(intervals=[1], margins=[2])
        Figure(...)
        With 1 year between inspections, the adaptive strategy costs NT$ ...
        """
        if not self.study:
            return Answer(_NOTHING)
        currency = self.bridge.currency
        parts: list[object] = []
        for name, values, words in (
            ("inspect_every", intervals, "{} between inspections"),
            ("margin", margins, "a margin of {}"),
        ):
            points = self._varied(name, values)
            points = [point for point in points if point.strategy in ("traditional", "adaptive")]
            adaptive = [point for point in points if point.strategy == "adaptive"]
            sentences = [
                f"With {words.format(counted(int(point.value), 'year'))}, the adaptive strategy "
                f"costs {money(point.lcc, currency)} and has {point.below()}."
                for point in dict.fromkeys([adaptive[0], adaptive[-1]])
            ]
            parts += [figure_of(points, name, "lcc", self.bridge), "\n".join(sentences)]
        return Answer(*parts)

    def by_horizon(self, changes: Iterable[int]) -> Answer:
        """How much does the saving depend on the horizon, under certain and uncertain wear?

        Parameters
        ----------
        changes : list of int
            The years to add to the bridge's horizon. A negative number shortens the horizon.

        Returns
        -------
        Answer
            A figure and sentences, which a notebook shows.

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
        >>> questions = bridgecp.notebook.WearQuestions(bridge, spread="30%", paths=20)
        >>> questions.by_horizon([-1, 0])
        Figure(...)
        With known wear:
          Over 9 years, the best schedule saves 0.0%, ...
        """
        if not self.study:
            return Answer(_NOTHING)
        lines: dict[str, list[WearPoint]] = {"known wear": [], "uncertain wear": []}
        left_out = []
        for change in changes:
            horizon = self.bridge.horizon + change
            if not 1 <= horizon <= MAX_YEARS:
                continue
            try:
                bridge = self.bridge.varied({"horizon": horizon})
                certain = adapt(bridge, 0, paths=2)
                uncertain = self.study
                if change:
                    uncertain = study_of(bridge, self.study.settings, {}, in_full=False)
            except InputError as error:
                left_out.append(f"A horizon of {horizon} years is left out. {error.faults[0]}")
                continue
            for name, study, strategy in (
                ("known wear", certain, "fixed"),
                ("uncertain wear", uncertain, "adaptive"),
            ):
                lines[name].append(points_of(study, horizon)[strategy]._replace(strategy=name))
        in_words = {"known wear": "the best schedule", "uncertain wear": "the adaptive strategy"}
        sentences = [
            over_horizons(name, in_words[name], own, self.bridge.horizon)
            for name, own in lines.items()
            if own
        ]
        points = [point for own in lines.values() for point in own]
        figure = figure_of(points, "horizon", "saving_share", self.bridge) if points else None
        return Answer(figure, "\n".join(sentences + left_out))

    def advice(self, year: int) -> Answer:
        """What should I do after an inspection?

        Parameters
        ----------
        year : int
            The year of the inspection, counted from now.

        Returns
        -------
        Answer
            A figure of the advice for many conditions, and an example call of `study.advise`.

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
        >>> questions = bridgecp.notebook.WearQuestions(bridge, spread="30%", paths=20)
        >>> "study.advise(8, " in str(questions.advice(8))
        True
        """
        if not self.study:
            return Answer(_NOTHING)
        year = read_year(self.bridge, year)
        found = typical_inspection(self.study.rule, year)
        conditions = found.conditions()
        last = found.last_treatments()
        works = self.study.advise(year, conditions, last)
        example = (
            f"This example is an inspection in {self.bridge.year_name(year)} of one simulated "
            "path. `last` gives each element's last treatment, or None if it has had no work.\n"
            f"    study.advise({year}, {conditions}, last={last})\n"
            f"The call returns {works}{'.' if works else ', which means wait.'}"
        )
        across, *others = self.study.rule.chains  # the dearest closures come first
        if not others:
            return Answer("The bridge has only one element, so there is no figure.", example)

        maps = found.maps(across, others[0])
        names = list(maps)
        treated_too = [name for name in names[2:] if maps[name].notna().any(axis=None)]
        shown = names[:2] + treated_too
        title = f"What the adaptive strategy does in {self.bridge.year_name(year)}"
        notes = []
        if names[2:]:
            held = ", ".join(f"{name} has condition {conditions[name]:g}" for name in names[2:])
            notes.append(f"In every square of the figure, {held}.")
        if shown[_MOST_PANELS:]:
            without_panel = ", ".join(shown[_MOST_PANELS:])
            notes.append(f"Some squares also advise work on {without_panel}, which is not drawn.")
        figure = figures.advice_map({name: maps[name] for name in shown[:_MOST_PANELS]}, title)
        return Answer(figure, *notes, example)

    def own(self, strategies: Mapping[str, OwnRule]) -> Answer:
        """How does a strategy of my own compare with the adaptive strategy?

        Parameters
        ----------
        strategies : dict
            A function for each name. It gets the year and each element's condition, and returns
            the treatment of each element to repair in that year.

        Returns
        -------
        Answer
            A table of all the strategies, and a sentence about each of yours.

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
        >>> questions = bridgecp.notebook.WearQuestions(bridge, spread="30%", paths=20)
        >>> questions.own({"idle": lambda year, conditions: {}})
        Strategy ...
        On the same paths, "idle" costs NT$ ... less than the adaptive strategy. ...
        """
        if not self.study:
            return Answer(_NOTHING)
        study = adapt(self.bridge, **self.options, strategies=strategies)
        rows = study.to_frame().set_index("strategy")
        best = rows.loc["adaptive"]
        lines = []
        for name, own in rows.iloc[len(rows) - len(strategies) :].iterrows():
            difference = money(abs(own["lcc"] - best["lcc"]), self.bridge.currency)
            cost = "the same as"
            if exceeds(own["lcc"], best["lcc"]):
                cost = f"{difference} more than"
            elif exceeds(best["lcc"], own["lcc"]):
                cost = f"{difference} less than"
            lines.append(
                f'On the same paths, "{name}" costs {cost} the adaptive strategy. It has '
                f"{own['years_below']:.2f} element-years below the limit, and the adaptive "
                f"strategy has {best['years_below']:.2f}."
            )
        return Answer(Table(study.display_frame()), "\n".join(lines))
