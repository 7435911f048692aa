"""An estimator's table gives the same result however it was saved."""

import io

import openpyxl
import pytest

from ledger.calc.problems import InputError
from tests.support.estimates import estimate
from tests.support.ledgers import refusal

CLEAN = "name,building_area_m2,distance_km\nSeoul,1282000,353.5\nUlleung,7000,78\n"


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["A cover sheet"])
    sheet = book.create_sheet("Districts")
    for row in rows:
        sheet.append(row)
    book.save(file)
    return file.getvalue()


DIALECTS = {
    "mark and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons": b"Name;Building area;Distance\nSeoul;1.282.000;353,5\nUlleung;7.000;78\n",
    "thousands": b'name,building_area_m2,distance_km\nSeoul,"1,282,000",353.5\nUlleung,"7,000",78\n',
    "Korean": "지역,건축면적(m2),거리(km)\n서울특별시,1282000,353.5\n울릉군,7000,78\n".encode("cp949"),
    "title and total": f"Slate roofs, 2013\n\n{CLEAN}Total,1289000,\nSource: the register\n".encode(),
    "loose headings": (
        " Distance to landfill (km) ,Notes,AREA OF BUILDINGS [m²],Slate area\n353.5,x,1282000,9\n78,,7000,9\n"
    ).encode(),
    "other units": b"district,Area (ha),Distance (m)\nSeoul,128.2,353500\nUlleung,0.7,78000\n",
    "units in a row": b"name,area,distance\n,ha,km\nSeoul,128.2,353.5\nUlleung,0.7,78\n",
    "units in cells": b"name,area,distance\nSeoul,128.2 ha,353.5 km\nUlleung,7000 m2,78\n",
    "workbook": workbook(
        ["name", "BuildingArea", "distance_km"], ["Seoul", 1282000, 353.5], ["Ulleung", 7000, 78]
    ),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_districts_read_the_same_in_every_dialect(dialect):
    result, clean = (estimate("slate", file=file, truck=5) for file in (DIALECTS[dialect], CLEAN))
    assert (result["removal_kg"], result["transport_kg"]) == (clean["removal_kg"], clean["transport_kg"])


def test_what_is_left_out_or_assumed_is_said():
    assert estimate("slate", file=DIALECTS["title and total"], truck=5)["warnings"] == [
        "Row 6 was left out as a total.",
        "Row 7 was left out as a remark.",
    ]
    loose = " ".join(estimate("slate", file=DIALECTS["loose headings"], truck=5)["warnings"])
    assert "“Distance to landfill (km)” was taken as distance_km" in loose
    assert "Columns not used: “Notes”, “Slate area”" in loose


def test_a_column_of_road_names_is_told_from_that_of_road_types():
    file = (
        "Road,Road type,Structure,Segment length (m),Road width\nA1,National Freeway,Earthworks,10000,30.6\n"
    )
    assert estimate("road", file=file, years=1)["construction"]["co2e_kg"] == "41682150"


def test_a_lone_1250_is_a_question_until_the_mark_or_the_country_settles_it():
    file = 'building_area_m2,distance_km\n"1,250",10\n'
    assert "ambiguous" in refusal(estimate, "slate", file=file, truck=5).message
    assert estimate("slate", file=file, truck=5, decimal="point")["slate_area_m2"] == "1785"
    assert estimate("slate", file=file, truck=5, country="DE")["slate_area_m2"] == "1.785"


@pytest.mark.parametrize(
    ("file", "said"),
    [
        (b"", "No column is headed"),
        (b"%PDF-1.7", "a PDF"),
        (b"name,building_area_m2,distance_km\n", "no rows"),
        (b"name,slate area,distance\nA,1,1\n", "No column is headed building_area_m2"),
        (b"name,Building area (1000 m2),distance\nA,1,1\n", "No column is headed building_area_m2"),
        (b"name,Building area (pyeong),distance\nA,1,1\n", "No column is headed building_area_m2"),
        (b"area,distance to A,distance to B\n1,1,1\n", "could be in"),
        (b"name,area,distance\nA,1,282,000,353\nB,1,1\n", "more cells"),
        (b"name,area,distance\nA,,353\n", "cannot be blank"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused_with_the_cause(file, said):
    assert said in refusal(estimate, "slate", file=file, truck=5).message


def test_every_bad_cell_is_named_at_once():
    with pytest.raises(InputError) as refused:
        estimate("slate", file="name,area,distance\nA,x,1\nB,1,1\nC,1,-1\n", truck=5)
    found = [(problem.row, problem.message.split(":")[0]) for problem in refused.value.problems]
    assert found == [(2, "building_area_m2"), (4, "distance_km")]


def test_a_name_that_begins_with_total_is_not_a_total():
    table = b"name,building_area_m2,distance_km\nTotal Depot,100,10\nYard,100,10\nTotal area,200,\n"
    assert estimate("slate", file=table, truck=5)["loads"] == 2
