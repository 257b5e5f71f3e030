import pytest

from bridgecp import network
from bridgecp.network import planning
from tests.network.helpers import simple_policy
from tests.network.test_programme_tables import ROWS


@pytest.mark.slow
def test_other_overdue_prices_are_planned_once_and_only_when_asked_for(monkeypatch, tmp_path):
    calls, real = [], planning.other_overdue_prices
    monkeypatch.setattr(planning, "other_overdue_prices", lambda *a: calls.append(1) or real(*a))
    network.plan(ROWS, simple_policy(), defer=True, sensitivity=False).write(tmp_path)
    found = network.plan(ROWS, simple_policy(), defer=True)
    assert not calls
    assert found.overdue_prices["price_multiple"].tolist() == [0.5, 1, 2]
    found.write(tmp_path)
    assert calls == [1]
