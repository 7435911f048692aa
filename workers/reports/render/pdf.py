"""The PDF. Users' text reaches Typst only as JSON, never as markup."""

from datetime import datetime
from functools import cache
from pathlib import Path

import noto_cjk_sans_otc
import orjson
import typst

from workers.charts import SCOPE_COLOURS
from workers.reports.document.composing import compose
from workers.reports.document.front import chart
from workers.reports.figures.facts import Json

_TEMPLATE = (Path(__file__).parent / "report.typ").read_bytes()
_CHART_HEIGHTS = (360, 310, 260, 215, 150)
_LETTER_COUNTRIES = ("US", "CA", "MX")
# The same characters are drawn differently in each of these places.
_FONT_REGIONS = {"CN": "SC", "SG": "SC", "HK": "HK", "MO": "HK", "TW": "TC", "JP": "JP", "KR": "KR"}


def render_pdf(report: Json) -> bytes:
    document, country = compose(report), report["subject"]["country"]
    charts = [chart(report, width=800, height=height) for height in _CHART_HEIGHTS]
    inputs = {
        "document": orjson.dumps(document, default=str).decode(),
        "charts": orjson.dumps(charts if document.legend else []).decode(),
        "colours": orjson.dumps(SCOPE_COLOURS, option=orjson.OPT_NON_STR_KEYS).decode(),
        "paper": "us-letter" if country in _LETTER_COUNTRIES else "a4",
        "font": f"Noto Sans CJK {_FONT_REGIONS.get(country, 'SC')}",
    }
    issued_at = int(datetime.fromisoformat(report["issued_at"]).timestamp())
    compiler = typst.Compiler(font_paths=_fonts(), root=Path(__file__).parent, sys_inputs=inputs)
    pdf = compiler.compile(_TEMPLATE, timestamp=issued_at)
    assert isinstance(pdf, bytes)
    return pdf


@cache
def _fonts() -> typst.Fonts:
    """Only those that come with the product, so that every host makes the same file."""
    folder = Path(str(noto_cjk_sans_otc.FONT_PATH)).parent
    return typst.Fonts(include_system_fonts=False, font_paths=[folder])
