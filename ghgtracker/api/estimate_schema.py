"""The OpenAPI schemas of an estimator's inputs and result, which follow from its declaration."""

from collections.abc import Iterable

from ghgtracker.api.entry_schema import JsonSchema
from ledger.calc.estimates.declaring import Estimator, Input, Pairs, Rows, Value
from ledger.calc.units import label

_TEXT: JsonSchema = {"type": "string"}
_TEXTS: JsonSchema = {"type": "array", "items": _TEXT}
_NUMBER: JsonSchema = {"oneOf": [{"type": "number", "minimum": 0}, _TEXT]}


def inputs_schema(inputs: Iterable[Input]) -> JsonSchema:
    by_name = {each.name: each for each in inputs}
    required = [name for name, each in by_name.items() if not isinstance(each, Pairs) and each.required]
    properties = {name: _input_schema(each) for name, each in by_name.items()}
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return schema | {"required": required} if required else schema


def result_schema(estimator: Estimator) -> JsonSchema:
    outputs = {
        **estimator.outputs,
        "budget_kg": "The figure to use as a budget; `budget_basis` says what it covers.",
    }
    amount = {**_TEXT, "format": "decimal"}
    properties = {
        name: {**(amount if name.endswith("_kg") and name != "pollutants_kg" else {}), "description": said}
        for name, said in outputs.items()
    }
    shared = {"workings": _TEXTS, "warnings": _TEXTS, "source": _TEXT, "limits": _TEXTS}
    return {"type": "object", "properties": properties | shared, "required": list(shared)}


def _input_schema(each: Input) -> JsonSchema:
    if isinstance(each, Pairs):
        new = _NUMBER if each.to == "distance" else _TEXT
        return {"type": "object", "additionalProperties": new, "description": f"{each.label}. {each.help}"}
    if isinstance(each, Rows):
        row = inputs_schema(each.columns) if each.columns else {"type": "object", "description": "An entry."}
        shapes = [{"type": "array", "items": row}, {**_TEXT, "description": "The text of a CSV file."}]
        return {"oneOf": shapes, "description": f"{each.label}. {each.help}"}
    unit = f", in {label(each.unit)}" if each.unit else ""
    default = {"default": each.default} if each.default else {}
    return {**_value_schema(each), "description": f"{each.label}{unit}. {each.help}".strip(), **default}


def _value_schema(value: Value) -> JsonSchema:
    shapes = {
        "choice": {**_TEXT, "enum": list(value.choices)},
        "day": {**_TEXT, "format": "date"},
        "text": _TEXT,
        "yes-no": {"type": "boolean"},
    }
    return shapes.get(value.type, _NUMBER)
