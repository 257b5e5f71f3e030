"""Rules hold wherever a bridge is solved."""

import bridgecp
from bridgecp.notebook import Explorer


def test_a_rule_can_be_swept(paper):
    table = bridgecp.sweep(paper, {"rules.min_years_between": [1, 15, 25]})
    rows = table.query("strategy == 'concurrent'").set_index("basis")
    assert rows.loc["reoptimised", "lcc"].fillna(0).tolist() == [4_808_179, 4_945_723, 0]
    assert rows.loc["fixed", "status"].tolist() == ["feasible", "breaks rules", "breaks rules"]


def test_risk_keeps_the_rules(paper):
    wear = {"elements.Bridge deck.deterioration": {"uniform": [1.8, 1.9]}}
    bridge = paper.replace({"rules.min_years_between": 15, "uncertainty": wear})
    risk = bridgecp.risk(bridge, 40)
    assert risk.samples["concurrent_lcc"].min() >= 4_945_723 == risk.nominal.lcc
    assert risk.cautious.works != risk.nominal.works and risk.cautious.feasible


def test_the_explorer_and_the_report_keep_the_rules(paper, tmp_path):
    bridge = paper.replace({"rules.min_years_between": 15})
    bridgecp.save(bridge, tmp_path / "b.yaml")
    assert "4,945,723" in Explorer(tmp_path / "b.yaml").plan.value
    bridgecp.report(bridge, tmp_path / "b.html")
    page = (tmp_path / "b.html").read_text(encoding="utf-8")
    assert "4,945,723" in page and "4,808,179" not in page and "years between closures" in page


def test_a_negative_saving_is_called_a_cost(paper, tmp_path):
    bridge = paper.replace({"rules.min_years_between": 15, "traffic.vehicles_per_day": 0})
    both = bridgecp.report(bridge, tmp_path / "b.html")
    assert both.saving < 0 and "more. It must satisfy the rules" in both.headline()
    assert "more than the traditional" in (tmp_path / "b.html").read_text(encoding="utf-8")
