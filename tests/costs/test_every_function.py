"""Every public function and command that takes a bridge follows its cost model, or refuses it.

Each model here doubles one cost. So it must give what the paper's model gives for a twin of the
bridge, in which the input behind that cost is doubled.
"""

import inspect
import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path

import pytest
from matplotlib.text import Text

import bridgecp
from bridgecp import notebook, plots
from bridgecp.cli import main
from bridgecp.display import money
from bridgecp.notebook import conclusions
from tests.conftest import ROOT


class TwiceThePrice(bridgecp.CostModel):
    def agency_cost(self, work):
        return 2 * super().agency_cost(work)


class TwiceTheClosure(bridgecp.CostModel):
    def closure_cost(self, works):
        return 2 * super().closure_cost(works)


def tiny(price=1, days=1):
    def element(name, condition, cost, length):
        repair = {"name": "repair", "effect": 90, "cost": price * cost, "days": days * length}
        return {"name": name, "condition": condition, "deterioration": 4, "treatments": [repair]}

    return bridgecp.Bridge.from_dict(
        {
            "horizon": 6,
            "discount_rate": 0.03,
            "window": {"upper": 70, "lower": 60},
            "user_cost_per_day": 700,
            "elements": [element("Deck", 72, 31_000, 9), element("Girder", 77, 17_000, 5)],
            "replacement": {"cost": price * 9e5, "days": days * 60, "effect": 95, "life_years": 50},
            "uncertainty": {"user_cost_per_day": {"uniform": [600, 800]}},
        }
    )


TWINS = {TwiceThePrice: tiny(price=2), TwiceTheClosure: tiny(days=2)}
PLAN = [("Deck", 3, "repair"), ("Girder", 3, "repair")]
GRID = {"user_cost_per_day": [100, 100_000]}
WEAR = {"spread": 0.3, "correlation": 0, "paths": 2}


def repaired(bridge):
    """`adapt` takes no bridge that has a replacement."""
    return bridge.replace({"replacement": None})


def command(name, bridge, *options):
    """What the command prints. Its refusal is raised, as a function's is."""
    bridgecp.save(bridge.with_costs(None), "bridge.yaml")
    if bridge.cost_model:
        options = (*options, "--costs", f"{__file__}:{bridge.cost_model.name}")
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as error:
        status = main([name, "bridge.yaml", *options])
    if status == 2:
        raise bridgecp.InputError(error.getvalue().strip())
    assert status == 0
    return out.getvalue()


def json_of(name, bridge, *options):
    return json.loads(command(name, bridge, *options, "--json"))


def report(bridge):
    bridgecp.report(bridge, "report.html")
    return Path("report.html").read_text(encoding="utf-8")


def report_command(bridge):
    command("report", bridge)
    return Path("bridge.html").read_text(encoding="utf-8")


def lccs_listed(name, bridge):
    return [schedule["lcc"] for schedule in json_of(name, bridge)["schedules"]]


def adapt_command(bridge):
    return json_of("adapt", repaired(bridge), "--spread=0.3", "--paths=2")["lcc"]


def evaluate_command(bridge):
    Path("plan.json").write_text(json.dumps(PLAN))
    answer = json_of("evaluate", bridge, "plan.json")
    return [answer["lcc"], answer["optimum"]["lcc"]]


def sweep_command(bridge):
    """Without papermill, which is slow. tests/notebook runs the notebooks under a model."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            "bridgecp.notebook.sweep_runs.run_sweep",
            lambda given, *_: bridgecp.sweep(given, {"setup_cost": [0]}),
        )
        return command("sweep", bridge, "--out", "out")


def save_run(bridge):
    return notebook.save_run(bridge, {}, bridgecp.rank(bridge, 1), "runs/first")["lcc"].tolist()


def read_runs(bridge):
    save_run(bridge)
    return notebook.read_runs("runs", bridge)["lcc"].tolist()


def of_crossing(bridge):
    sentence = conclusions.of_crossing(bridge, bridgecp.sweep(bridge, GRID))
    return re.findall(r"\d[\d,.]*", sentence)


def lccs_of(schedules):
    return [schedule.lcc for schedule in schedules]


# By function or command: some of its amounts, which both models must change.
AMOUNTS = {
    "adapt": lambda bridge: bridgecp.adapt(repaired(bridge), **WEAR).lcc,
    "compare": lambda bridge: bridgecp.compare(bridge).to_frame()["lcc"].tolist(),
    "evaluate": lambda bridge: bridgecp.evaluate(bridge, PLAN).lcc,
    "frontier": lambda bridge: lccs_of(bridgecp.frontier(bridge).schedules),
    "problem": lambda bridge: bridgecp.solve(bridgecp.problem(bridge)).lcc,
    "rank": lambda bridge: lccs_of(bridgecp.rank(bridge, 3)),
    "repair_or_replace": lambda bridge: bridgecp.repair_or_replace(bridge).saving,
    "risk": lambda bridge: bridgecp.risk(bridge, 2).samples["concurrent_lcc"].tolist(),
    "schedules": lambda bridge: sorted(lccs_of(bridgecp.schedules(repaired(bridge)))),
    "sensitivity": lambda bridge: bridgecp.sensitivity(bridge, GRID)["high_lcc"].tolist(),
    "solve": lambda bridge: bridgecp.solve(bridge).lcc,
    "sweep": lambda bridge: bridgecp.sweep(bridge, GRID)["lcc"].tolist(),
    "core.rank": lambda bridge: [lcc for lcc, _ in bridgecp.core.rank(bridge, 3)],
    "notebook.OverlapQuestions": lambda bridge: (
        notebook.OverlapQuestions(bridge, 1).table["lcc"].tolist()
    ),
    "notebook.WearQuestions": lambda bridge: (
        notebook.WearQuestions(repaired(bridge), **WEAR).study.lcc
    ),
    "notebook.WearQuestions.from_fit": lambda bridge: (
        notebook.WearQuestions.from_fit(repaired(bridge), None, **WEAR).study.lcc
    ),
    "notebook.conclusions.of_crossing": of_crossing,
    "notebook.crossing": lambda bridge: notebook.crossing(bridge, bridgecp.sweep(bridge, GRID)),
    "notebook.read_runs": read_runs,
    "notebook.save_run": save_run,
    "command adapt": adapt_command,
    "command evaluate": evaluate_command,
    "command frontier": lambda bridge: lccs_listed("frontier", bridge),
    "command rank": lambda bridge: lccs_listed("rank", bridge),
    "command risk": lambda bridge: json_of("risk", bridge, "--samples=2")["concurrent_lcc"]["mean"],
    "command solve": lambda bridge: json_of("solve", bridge, "--explain")["concurrent"]["lcc"],
}
TEXTS = {"report": report, "command report": report_command, "command sweep": sweep_command}
REFUSE_A_CLOSURE_COST = {
    "adapt",
    "frontier",
    "repair_or_replace",
    "risk",
    "notebook.OverlapQuestions",
    "notebook.WearQuestions",
    "notebook.WearQuestions.from_fit",
    "command adapt",
    "command frontier",
    "command risk",
}
OTHERS = {
    "CostModel": "is the model",
    "Evaluation": "holds amounts that a function gave it",
    "Result": "holds amounts that a function gave it",
    "Schedule": "holds amounts that a function gave it",
    "load_plan": "reads works, and no amounts",
    "save": "warns that the file lacks the model",
    "notebook.conclusions.comparable": "chooses among rows that are priced already",
    "notebook.costs_table": "shows rows that are priced already",
    "plots.queue": "states only a user cost, and has its own test below",
    "command check": "takes an inventory",
    "command fit": "takes an inventory",
    "command network": "takes an inventory",
    "command init": "takes a folder",
}


def takes_a_bridge(thing):
    if isinstance(thing, type) and issubclass(thing, Exception):
        return False
    parameters = inspect.signature(thing).parameters.values()
    return any(each.name == "bridge" or re.search(r"\bBridge\b", str(each)) for each in parameters)


def functions_that_take_a_bridge(home, prefix=""):
    """Among a module's public names, and the public names of the modules and classes there."""
    own = [name for name in vars(home) if not name.startswith("_")]
    for name in getattr(home, "__all__", own):
        thing = getattr(home, name, None)
        is_at_home = inspect.getmodule(thing) is inspect.getmodule(home)
        if not is_at_home and not hasattr(home, "__all__"):
            continue
        if callable(thing) and takes_a_bridge(thing):
            yield prefix + name
        if inspect.ismodule(thing) or inspect.isclass(thing):
            yield from functions_that_take_a_bridge(thing, f"{prefix}{name}.")


def test_no_function_or_command_is_left_out(capsys):
    found = set(functions_that_take_a_bridge(bridgecp))
    for name in ("core", "network", "notebook", "plots"):
        found.update(functions_that_take_a_bridge(getattr(bridgecp, name), f"{name}."))
    with pytest.raises(SystemExit):
        main(["--help"])
    found.update(
        f"command {name}" for name in re.findall(r"(?m)^    (\w+)", capsys.readouterr().out)
    )
    assert found == AMOUNTS.keys() | TEXTS.keys() | OTHERS.keys()


@cache
def without_a_model(name):
    return AMOUNTS[name](tiny())


@pytest.mark.parametrize("model", TWINS)
@pytest.mark.parametrize("name", AMOUNTS)
def test_it_follows_the_model_or_refuses_it_in_one_line(name, model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bridge = tiny().with_costs(model)
    if model is TwiceTheClosure and name in REFUSE_A_CLOSURE_COST:
        with pytest.raises(bridgecp.InputError, match=r"\A.* cost model TwiceTheClosure, .*\Z"):
            AMOUNTS[name](bridge)
        return
    expected = AMOUNTS[name](TWINS[model])
    assert expected and expected != pytest.approx(without_a_model(name))
    assert AMOUNTS[name](bridge) == pytest.approx(expected)


@pytest.mark.parametrize("model", TWINS)
@pytest.mark.parametrize("name", TEXTS)
def test_its_text_states_the_models_lcc(name, model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = TEXTS[name](tiny().with_costs(model))
    assert money(bridgecp.solve(TWINS[model]).lcc) in text
    assert money(bridgecp.solve(tiny()).lcc) not in text


def test_the_figure_of_a_queue_states_the_models_user_cost():
    bridge = bridgecp.load(ROOT / "params" / "night-work.yaml")
    work = bridgecp.Work("Deck", 1, "overlay by night")
    figure = plots.queue(bridge.with_costs(TwiceTheClosure), work.element, work.treatment)
    words = " ".join(text.get_text() for text in figure.findobj(Text))
    assert money(2 * bridgecp.CostModel(bridge).user_cost(work)) in words
