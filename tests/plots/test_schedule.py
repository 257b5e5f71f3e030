"""nbval compares no figure, so what they plot is checked here."""

import matplotlib
import pytest
from matplotlib.figure import Figure

import bridgecp
from bridgecp import plots
from bridgecp.plots import style
from tests.conftest import NAMES, PAPER


def test_figs_4_and_5_plot_table_3(paper):
    result, own = bridgecp.solve(paper), Figure().subplots()
    assert plots.works(result, ax=own) is own.figure
    marks = sorted((row, year, text.get_text()) for text in own.texts for year, row in [text.xy])
    assert marks == [
        (0, 20, "II"),
        (0, 39, "III"),
        (1, 20, "II"),
        (1, 39, "III"),
        (2, 8, "II"),
        (2, 20, "I"),
        (2, 39, "II"),
    ]
    deck = plots.condition(result).axes[2].lines[0].get_xydata()
    assert deck[deck[:, 0] == 39, 1] == pytest.approx([95 - 19 * 1.818, 85])
    assert deck[-1] == pytest.approx([50, 85 - 11 * 1.818])


def test_names_stay_text_in_figures(named):
    result = bridgecp.solve(named)
    labels = plots.works(result).axes[0].get_yticklabels()
    assert [(each.get_text(), each.get_parse_math()) for each in labels] == [
        (name, False) for name in NAMES.values()
    ]
    assert style.png(plots.condition(result)).startswith(b"\x89PNG")  # as a formula, \no would fail


def test_a_missing_font_is_named(paper, monkeypatch):
    monkeypatch.setattr(style, "_installed_fonts", list)
    with pytest.warns(bridgecp.InputWarning, match="主梁.*Noto Sans CJK"):
        plots.works(bridgecp.solve(paper.replace({"elements.Girder.name": "主梁"})))


def test_spending_stacks_table_3s_costs(paper):
    agency, users = plots.spending(bridgecp.solve(paper)).axes[0].containers
    in_20 = agency[19].get_height(), users[19].get_height(), users[19].get_y()
    assert in_20 == (174_000 + 504_000 + 452_000, 73 * 11_193, 1_130_000)


def test_a_schedule_that_breaks_rules_says_so(paper):
    assert "breaks rules" in plots.works(bridgecp.evaluate(paper, [])).axes[0].get_title()


@pytest.mark.parametrize("plot", [plots.works, plots.condition, plots.spending])
def test_a_comparison_is_no_schedule(paper, plot):
    with pytest.raises(bridgecp.InputError, match=r"give its \.concurrent"):
        plot(bridgecp.compare(paper))


def test_fig_2_shows_six_closures_and_their_years(paper):
    [ax] = plots.works(bridgecp.solve(paper, "traditional")).axes
    bars = [each for each in ax.collections if hasattr(each, "get_segments")]
    years = [label.get_text() for label in ax.child_axes[0].get_xticklabels()]
    assert (len(bars), years) == (6, ["8", "20", "24", "27", "40"])


def test_a_figures_size_does_not_follow_personal_settings():
    with matplotlib.rc_context({"figure.dpi": 150}):
        assert repr(plots.idea()) == "<Figure size 800x380 with 2 Axes>"


def test_a_queues_cost_is_that_of_the_bridges_model():
    class FlatFee(bridgecp.CostModel):
        def user_cost(self, work):
            return 1234

    bridge = bridgecp.load(PAPER.with_name("night-work.yaml")).with_costs(FlatFee)
    figure = plots.queue(bridge, "Deck", "overlay by night")
    assert "the whole closure costs users US$ 1,234" in figure.axes[1].get_title()
