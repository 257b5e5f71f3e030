import itertools
import sys

from bridgecp.parallel import progress


def test_a_log_gets_a_few_plain_lines_and_a_terminal_a_bar(capsys, monkeypatch):
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    assert list(progress.progress(range(99), 99, "Bridges")) == list(range(99))
    assert capsys.readouterr().err == ""
    with monkeypatch.context() as slow:
        slow.setattr(progress.time, "monotonic", itertools.count(step=60).__next__)
        list(progress.progress(range(100), 100, "Bridges"))
    assert capsys.readouterr().err == "".join(f"Bridges: {n}% done.\n" for n in (25, 50, 75, 100))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    list(progress.progress(range(9), 9, "Bridges"))
    assert "\rBridges:" in capsys.readouterr().err
