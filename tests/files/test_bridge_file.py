import pydantic
import pytest
import yaml

import bridgecp
from bridgecp import InputError
from tests import oracle
from tests.conftest import PAPER, ROOT

TEXT = PAPER.read_text()


def load_text(tmp_path, text):
    (tmp_path / "b.yaml").write_text(text, encoding="utf-8")
    return bridgecp.load(tmp_path / "b.yaml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("horizon: 50\n", "", "horizon is missing"),
        ("discount_rate:", "discount:", 'unknown key "discount"; did you mean "discount_rate"'),
        ("cost: 504000", "cost: -5", r"elements\[Girder\].treatments\[II\].cost is -5, .*line 33"),
        ("upper: 70", "upper: 50", r"window.lower is 60, above upper \(50\)"),
        ("deterioration: 1.818", "deterioration: 0", r"deck\].deterioration is 0, not above 0"),
        ("deterioration: 1.818", "deterioration: 1,818", "comma is ambiguous"),
        ("effect: 75, cost: 357000", "effect: 61, cost: 357000", "in less than a year"),
        ("effect: 85, cost: 504000", "effect: 58, cost: 1", r"58, not above window.lower \(60\)"),
        ("name: Girder", "name: Bridge deck", 'repeats "Bridge deck"'),
        ("condition: 85", "condition: .nan", "not a number"),
        ("condition: 85", "condition: true", "not a number"),
        ("discount_rate: 0", "discount_rate: 3", "is 3, .* 0.03 or 3%"),
        ("horizon: 50", "horizon: 201", "1 to 200"),
        ("horizon: 50", "horizon: fifty", "not a whole number; write one from 1 to 200"),
        ("horizon: 50", "horizon: 50\nhorizon: 60", 'repeats the key "horizon"'),
        ("cost: 195000", "cost: 195,000", "without commas"),
        ("format: 1", "format: 2", "upgrade bridgecp"),
        ("horizon: 50", "horizon: 50\nuser_cost_per_day: 5", "beside traffic"),
        ("horizon: 50", "horizon: 50\nblackout_years: [60]", "past the horizon"),
        ("work_speed_kmh: 70", "work_speed_kmh: 170", "above normal_speed_kmh"),
        ("    condition: 85", "\tcondition: 85", "not tabs"),
        (
            "condition: 85",
            "condition: 85\n    committed: [{year: 2, treatment: V}]",
            "no treatment",
        ),
        ("1.818", "{ages: [0, 5], conditions: [80, 90]}", "conditions fall"),
        ("horizon: 50", "horizon: 50\nuncertainty: {horizon: {uniform: [1, 2]}}", "vary smoothly"),
        ("horizon: 50", "horizon: 50\nuncertainty: {setup: {uniform: [1, 2]}}", '"setup_cost"'),
        ("horizon: 50", "horizon: 50\nuncertainty: {setup_cost: {uniform: [2, 1]}}", "low ≤ high"),
    ],
)
def test_each_fault_names_file_place_value_and_remedy(tmp_path, old, new, message):
    assert old in TEXT
    with pytest.raises(InputError, match=rf"b\.yaml: .*{message}"):
        load_text(tmp_path, TEXT.replace(old, new))


def test_all_faults_are_listed_at_once(tmp_path):
    text = TEXT.replace("cost: 504000", "cost: -5").replace("upper: 70", "upper: 50")
    text = text.replace("currency:", "curency:").replace("name: Girder", "name: Bridge deck")
    with pytest.raises(InputError) as caught:
        load_text(tmp_path, text)
    assert len(caught.value.faults) == 4


def test_a_commitment_in_a_blackout_year(paper):
    with pytest.raises(InputError, match="one of blackout_years"):
        paper.replace(
            {"blackout_years": [4], "elements.Girder.committed": [{"year": 4, "treatment": "I"}]}
        )


def paths(node, above=()):
    for key, inner in node.items() if isinstance(node, dict) else enumerate(node):
        yield (*above, key)
        if isinstance(inner, dict | list):
            yield from paths(inner, (*above, key))


@pytest.mark.slow
@pytest.mark.parametrize("junk", [None, "x", [], {}, [None], {"a": 1}, -1, 0, 1e300, True])
@pytest.mark.parametrize("name", ["river-crossing.xlsx", "night-work.yaml"])
def test_junk_anywhere_is_an_input_error_or_a_bridge_that_solves(junk, name):
    bridge = bridgecp.load(ROOT / "params" / name)
    text = bridge.model_copy(update={"elements": bridge.elements[:2]}).model_dump_json()
    refused = 0
    for path in paths(yaml.safe_load(text)):
        data = node = pydantic.TypeAdapter(dict).validate_json(text)
        for key in path[:-1]:
            node = node[key]
        node[path[-1]] = junk
        try:
            assert str(bridgecp.compare(bridgecp.Bridge.from_dict(data)))
        except InputError as error:
            refused += 1
            assert error.faults, path
    assert refused > 20


def test_limits(tmp_path, paper_data):
    element = paper_data["elements"][0]
    with pytest.raises(InputError, match="101 entries; give 1 to 100"):
        bridgecp.Bridge.from_dict(paper_data | {"elements": [element] * 101})
    with pytest.raises(InputError, match="21 entries; give 1 to 20"):
        bridgecp.Bridge.from_dict(paper_data | {"elements": [element | {"treatments": [{}] * 21}]})
    with pytest.raises(InputError, match="5 MB"):
        load_text(tmp_path, TEXT + "#" * 5_000_000)
    bomb = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
    with pytest.raises(InputError, match="aliases"):
        load_text(tmp_path, bomb)
    with pytest.raises(InputError, match="nested"):
        load_text(tmp_path, "a: " + "[" * 500)


def test_numbers_and_names_are_read_as_typed(tmp_path):
    text = (
        TEXT.replace("195000", "1.95e5")
        .replace("days: 40", "days: 040")
        .replace("rate: 0", "rate: 3%")
    )
    bridge = load_text(
        tmp_path, text.replace("name: Girder", "name: NO").replace("name: III", "name: 010")
    )
    first, _, third = bridge.elements[0].treatments
    assert (first.cost, first.days, third.name) == (195_000, 40, "010")
    assert (bridge.elements[1].name, bridge.discount_rate) == ("NO", 0.03)


def test_aliases_and_merges(tmp_path):
    text = TEXT.replace(
        "- {name: I, effect: 95, cost: 195000", "- &a {name: I, effect: 95, cost: 195000"
    )
    bridge = load_text(
        tmp_path,
        text.replace("{name: I, effect: 95, cost: 563000, days: 80}", "{<<: *a, days: 80}"),
    )
    assert bridge.elements[1].treatments[0].model_dump(exclude_defaults=True) == {
        "name": "I",
        "effect": 95,
        "cost": 195_000,
        "days": 80,
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp950"])
@pytest.mark.filterwarnings("ignore::bridgecp.InputWarning")
def test_encodings(tmp_path, paper, encoding):
    (tmp_path / "b.YAML").write_bytes(
        TEXT.replace("Girder", "主梁").replace("\n", "\r\n").encode(encoding)
    )
    assert bridgecp.load(tmp_path / "b.YAML") == paper.replace({"elements.Girder.name": "主梁"})


@pytest.mark.parametrize(
    ("name", "table"), [("b.yaml", None), ("b.json", None), ("b.xlsx", None), ("b.yaml", "e.csv")]
)
def test_a_bridge_saves_and_loads_back_equal(tmp_path, name, table):
    names = [
        "=1+1",
        "<b>deck</b>",
        "$x$",
        "NO",
        "010",
        "橋面板 🌉",
        'a, "b"; c',
        "'quoted'",
        "Total",
        "#N/A",
        "null",
    ]
    bridges = [bridgecp.load(ROOT / "params" / "river-crossing.xlsx")]
    for seed in range(22):
        changes = {"elements.element 0.name": names[seed % 11], "name": names[seed // 2]}
        changes |= {"elements.element 0.condition": 200 / 3}
        data = oracle.random_bridge(seed)
        data["elements"][0]["treatments"][0]["cost"] = 1.234
        bridges.append(bridgecp.Bridge.from_dict(data).replace(changes))
    for bridge in bridges:
        bridgecp.save(bridge, tmp_path / name, table)
        assert bridgecp.load(tmp_path / name) == bridge


def test_saved_files_state_their_format(tmp_path, paper):
    bridgecp.save(paper, tmp_path / "b.yaml")
    assert yaml.safe_load((tmp_path / "b.yaml").read_text())["format"] == 1


def test_replace(paper):
    changed = paper.replace(
        {
            "discount_rate": "3%",
            "elements.Girder.treatments.II.cost": 1,
            "elements.Girder.window.width": 4,
        }
    )
    assert (changed.discount_rate, changed.elements[1].treatments[1].cost) == (0.03, 1)
    assert [changed.range(element) for element in changed.elements] == [
        (70, 60),
        (64, 60),
        (70, 60),
    ]
    assert paper.discount_rate == 0 and len({paper, changed}) == 2
    dotted = paper.replace({"elements.Girder.name": "Span 1.2"}).replace(
        {"elements.Span 1.2.wear": 2}
    )
    assert dotted.value("elements.Span 1.2.deterioration") == 2.424
    with pytest.raises(InputError, match='did you mean "Girder"'):
        paper.replace({"elements.Girdr.condition": 3})
    with pytest.raises(pydantic.ValidationError, match="frozen"):
        paper.horizon = 3


@pytest.mark.parametrize(
    "text", ["horizon: 5\n\tname: a\n", "window:\n  \tupper: 7\n", "a: b\n\tc: d\n"]
)
def test_a_tab_in_an_indent_is_named(write, text):
    with pytest.raises(bridgecp.InputError, match="line 2 is indented with a tab"):
        bridgecp.load(write(text, "b.yaml"))
