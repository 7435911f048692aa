import json
import subprocess
import sys

import pytest

from ghgtracker.cli import main
from ledger.calc.estimates import ESTIMATORS
from tests.support.estimates import tonnes
from tests.support.ledgers import ROOT, case_path

ROAD = "road,structure,length_km,width_m\nfreeway,earthwork,10,30.6\n"


@pytest.fixture
def estimate(capsys):
    return lambda *arguments: (main(["estimate", *map(str, arguments)]), *capsys.readouterr())


def test_slate_prints_just_its_keys_and_warns_on_stderr(estimate):
    status, out, err = estimate("slate", "--building-area", 120, "--distance", 85, "--truck", 40, "--json")
    assert list(json.loads(out)) == [
        *("removal_kg", "removal_low_kg", "removal_high_kg"),
        *("transport_kg", "transport_whole_loads_kg", "loads", "total_kg"),
    ]
    assert (status, err.startswith("Warning: A 40 t truck")) == (0, True)


def test_slate_takes_a_file_and_gives_its_details_when_asked(estimate):
    _, out, _ = estimate(
        "slate", "--file", case_path("korea-slate-districts.csv"), "--truck", 18, "--json", "--details"
    )
    assert tonnes(json.loads(out)["transport_kg"], 1) == "21,663.0"
    assert json.loads(out)["by_district"][0]["name"] == "SeUl"


def test_road_prints_just_its_keys_and_sets_up_no_django():
    script = "import sys; from ghgtracker.cli import main; main(); assert 'django.db' not in sys.modules"
    command = [sys.executable, "-c", script, "estimate", "road", "-", "--years", "20", "--json"]
    result = json.loads(
        subprocess.run(command, input=ROAD.encode(), capture_output=True, check=True, cwd=ROOT).stdout
    )
    assert list(result) == ["construction", "maintenance_per_year", "operation_per_year", "life_cycle"]
    assert result["life_cycle"] == {"co2e_kg": "47570150", "energy_toe": "7795.3", "cost_krw": "398200000000"}


def test_what_if_is_laid_out_with_its_workings(estimate):
    swaps = ["--swap", "rebar-recycled=rebar-virgin", "--swap", "aluminium-recycled=aluminium-virgin"]
    _, out, _ = estimate("what-if", case_path("one-peking.csv"), *swaps)
    assert all(said in out for said in ("+6,329.75 t", "Workings", "Source and limits"))


def test_a_mistake_names_its_flag_or_its_file_and_row(estimate, tmp_path):
    (path := tmp_path / "road.csv").write_text(f"{ROAD}lane,bridge,1,20\n")
    status, out, err = estimate("road", path, "--years", -1, "--json")
    assert (status, out) == (1, "")
    assert err.splitlines() == [
        f"{path}, row 3: road: “lane” is not a choice. Use freeway or highway.",
        "--years: This cannot be negative.",
    ]


@pytest.mark.parametrize("key", ESTIMATORS)
def test_each_has_help(key, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["estimate", key, "--help"])
    assert "--json" in capsys.readouterr().out
