import json
import subprocess
import sys

import pytest

from ghgtracker.cli import main
from tests.support.ledgers import EXPECTED, ROOT, assert_close, case_path


@pytest.fixture
def calc(tmp_path, capsys):
    def run(content, *flags):
        (tmp_path / "log.csv").write_text(content)
        status = main(["calc", str(tmp_path / "log.csv"), "--factors", "hk-2008", *flags])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: " ".join([case["file"], *case["options"]]))
def test_the_worked_cases_come_out(case, capsys):
    assert main(["calc", str(case_path(case["file"])), *case["options"], "--json"]) == 0
    assert_close(json.loads(capsys.readouterr().out), case["expect"])


def test_it_sets_up_no_django_and_prints_a_summary():
    script = "import sys; from ghgtracker.cli import main; main(); assert 'django.db' not in sys.modules"
    arguments = ["calc", "-", "--factors", "hk-2008", "--factor-year", "2002"]
    content = case_path("one-peking.csv").read_bytes()
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], input=content, capture_output=True, cwd=ROOT
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"16,339.40 t CO2e" in done.stdout


def test_each_question_names_its_place_and_the_flag_that_settles_it(calc):
    content = 'When,Product,Filled\n03/04/2026,DERV fill,"1,250"\n03/04/2026,Car wash,1\n'
    assert "Name it with --map quantity=COLUMN" in calc(content)[2]

    flags = ["--json", "--map", "quantity=Filled", "--set", "unit=L"]
    status, out, err = calc(content, *flags)
    assert (status, out) == (1, "")
    assert "Rows 2, 3, column “When” (date): The date order is ambiguous" in err
    for hint in (
        "--date-order dmy",
        "--decimal point",
        "--country CC",
        "--item WORD=ITEM",
        "--skip Product=WORD",
    ):
        assert hint in err

    settled = [
        "--date-order",
        "dmy",
        "--decimal",
        "point",
        "--item",
        "DERV fill=diesel",
        "--skip",
        "Product=Car wash",
    ]
    totals = json.loads(calc(content, *flags, *settled)[1])
    clean = json.loads(calc("date,kind,item,quantity,unit\n2026-04-03,fuel,diesel,1250,L", "--json")[1])
    assert totals == clean | {"warnings": ["Row 3: Left out as asked: Product is “Car wash”."]}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--factors", "uk"], "There is no factor set “uk”"), (["--grid", "mars"], "--grid: ")],
)
def test_a_mistaken_flag_gets_a_sentence(calc, flags, cause):
    status, out, err = calc("", *flags)
    assert (status, out) == (1, "")
    assert cause in err


def test_the_grid_can_be_chosen(calc):
    content = "Date,kWh\n2026-03-01,100"
    assert json.loads(calc(content, "--json", "--grid", "grid-territory")[1])["total_kg"] == "70"
