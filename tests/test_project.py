"""Packaging, stored files and the manual."""

import doctest
import json
import os
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import bridgecp
from tests.conftest import CASES, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def test_the_conda_environment_is_in_step():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = [*PROJECT["dependencies"], *EXTRAS["lab"], *EXTRAS["dask"], *EXTRAS["test"]]
    by_pip = sorted(each for each in wanted if each.startswith(("import-linter", "python-con")))
    assert listed == [
        f"python{PROJECT['requires-python']}",
        *sorted(set(wanted) - set(by_pip)),
        "pip",
        {"pip": [*by_pip, "--editable ."]},
    ]


def test_every_dependency_is_pinned_within_its_range():
    lines = re.findall(r"(?m)^(\S+)==(\S+)$", (ROOT / "constraints.txt").read_text())
    pins = {canonicalize_name(name): version for name, version in lines}
    for text in [*PROJECT["dependencies"], *(each for extra in EXTRAS.values() for each in extra)]:
        needed = Requirement(text)
        assert pins[canonicalize_name(needed.name)] in needed.specifier
    assert "python-constraint" not in pins


def test_a_wheel_works_outside_the_checkout(tmp_path):
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--target",
        tmp_path / "site",
    ]
    subprocess.run([*install, ROOT], check=True)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}

    def python(*arguments):
        return subprocess.check_output(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, text=True
        )

    assert str(tmp_path) in python("-c", "from bridgecp import examples; print(examples.ROOT)")
    python("-m", "bridgecp", "init", "mine")
    assert len(list(tmp_path.glob("mine/notebooks/*.ipynb"))) == len(
        list(ROOT.glob("notebooks/*.ipynb"))
    )
    county = "mine/params/county-register.csv", "--mapping", "mine/params/county-mapping.yaml"
    assert "Planned: 1" in python(
        "-m", "bridgecp", "network", *county, "--id", "C-002", "--out", "out"
    )


def test_files_of_format_1_open_whole():
    folder = CASES / "format-1"
    stored = yaml.safe_load((folder / "bridge.yaml").read_text())
    for name in ("bridge.yaml", "bridge.xlsx", "with-table.yaml"):
        assert {"format": 1} | bridgecp.load(folder / name).model_dump(
            mode="json", exclude_defaults=True
        ) == stored
    policy = bridgecp.network.load_policy(folder / "policy.yaml").model_dump(
        mode="json", exclude_defaults=True
    )
    assert {"format": 1} | policy == yaml.safe_load((folder / "policy.yaml").read_text())


def test_stored_inventory_files_give_what_release_1_1_gave():
    folder = CASES / "format-1"
    programme = bridgecp.network.plan(
        folder / "county-register.csv",
        folder / "county-policy.yaml",
        folder / "budget.csv",
        mapping=folder / "county-mapping.yaml",
        committed=folder / "committed.csv",
        defer=True,
    )
    found = programme.to_dict()
    for key, value in json.loads((folder / "county-results.json").read_text()).items():
        assert found[key] == pytest.approx(value), key
    assert programme.years["budget"].tolist() == 5 * [350_000] + 15 * [60_000]


def test_stored_files_give_what_release_1_3_gave():
    folder = CASES / "format-1"
    expected = json.loads((folder / "results-1.3.0.json").read_text())
    bridge = bridgecp.load(folder / "rules.yaml")
    assert bridgecp.load(folder / "rules.xlsx") == bridge
    programme = bridgecp.network.plan(
        folder / "county-register.csv",
        folder / "policy-1.3.0.yaml",
        mapping=folder / "county-mapping.yaml",
        decisions=folder / "decisions.csv",
        defer=True,
        sensitivity=False,
    )
    for name, result in {"bridge": bridgecp.solve(bridge), "inventory": programme}.items():
        for key, value in expected[name].items():
            assert result.to_dict()[key] == pytest.approx(value), key


def test_stored_files_give_what_release_1_2_gave():
    folder = CASES / "format-1"
    expected = json.loads((folder / "results-1.2.0.json").read_text())
    found = {
        "bridge": bridgecp.solve(bridgecp.load(folder / "replacement.yaml")),
        "inventory": bridgecp.network.plan(
            folder / "state.csv", folder / "policy-1.2.0.yaml", defer=True, sensitivity=False
        ),
    }
    for name, result in found.items():
        assert {key: result.to_dict()[key] for key in expected[name]} == pytest.approx(
            expected[name]
        )


def test_the_examples_of_the_api_reference(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init", ".")
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8").replace("```\n", "\n")
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, "api.md", "api.md", 0)
    )
    assert outcome.failed == 0 and outcome.attempted > 30


@pytest.mark.parametrize("module", ["", "core", "plots", "network", "notebook"])
def test_every_public_name_exists_and_is_in_the_reference(module):
    home, text = (
        getattr(bridgecp, module, bridgecp),
        (ROOT / "docs" / "api.md").read_text(encoding="utf-8"),
    )
    assert [
        name
        for name in home.__all__
        if not (hasattr(home, name) and re.search(rf"[`.]{name}\b", text))
    ] == []


def test_the_bridge_file_in_the_manual(tmp_path):
    text = (ROOT / "docs" / "bridge-file.md").read_text(encoding="utf-8")
    (tmp_path / "b.yaml").write_text(
        re.search(r"```yaml\n(.*?)```", text, re.DOTALL)[1], encoding="utf-8"
    )
    assert bridgecp.solve(bridgecp.load(tmp_path / "b.yaml")).status == "optimal"


def test_the_least_policy_in_the_manual(write):
    text = (ROOT / "docs" / "inventories" / "policies.md").read_text(encoding="utf-8")
    policy = write(text.split("```yaml")[1].split("```")[0], "policy.yaml")
    inventory = write("bridge_id,length_m,width_m,deck\nA,20,10,5\n")
    works = bridgecp.network.plan(inventory, policy).works
    assert works[["year", "cost"]].to_numpy().tolist() == [[5, 200 * 2500]]


def test_the_citation_is_of_this_release():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == bridgecp.__version__


def test_every_import_is_a_declared_dependency():
    sources = "\n".join(path.read_text(encoding="utf-8") for path in ROOT.glob("bridgecp/**/*.py"))
    imported = set(
        re.findall(r"(?m)^ *(?:import (\w+)(?:[.\w]*| as \w+)$|from (\w+)[.\w]* import )", sources)
    )
    modules = {a or b for a, b in imported} - set(sys.stdlib_module_names) - {"bridgecp"}
    declared = {
        canonicalize_name(Requirement(text).name)
        for text in PROJECT["dependencies"] + EXTRAS["dask"]
    }
    homes = packages_distributions()
    assert [
        name for name in modules if not declared & set(map(canonicalize_name, homes[name]))
    ] == []
    assert "markupsafe" in modules


def test_the_manuals_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        for name, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
                assert anchor in [
                    re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
                ], (page.name, anchor)
