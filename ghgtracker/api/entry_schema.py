"""The OpenAPI schema of an entry as it is sent, which follows from the kinds' declarations."""

from typing import Any

from django.conf import settings

from ledger.amending import LONGEST_REASON
from ledger.calc.fields import FIELDS, Field
from ledger.calc.kind import Kind
from ledger.calc.kinds import KINDS

JsonSchema = dict[str, Any]

_TEXT: JsonSchema = {"type": "string"}
_REASON = {**_TEXT, "minLength": 1, "maxLength": LONGEST_REASON, "description": "Why, for an auditor."}


def _value_schema(field: Field) -> JsonSchema:
    if field.choices:
        return {**_TEXT, "enum": list(field.choices)}
    match field.type:
        case "text":
            return {**_TEXT, "maxLength": field.limit}
        case "day":
            return {**_TEXT, "format": "date"}
        case "unit":
            return _TEXT
        case "yes-no":
            return {"oneOf": [{"type": "boolean"}, {**_TEXT, "enum": ["yes", "no"]}]}
        case _:
            number = {"type": "integer" if field.type == "whole" else "number"}
            return {"oneOf": [{**number, "minimum": 0, "maximum": field.limit}, _TEXT]}


def _field_schema(field: Field, label: str = "", default: str = "") -> JsonSchema:
    description = f"{label or field.label}. {field.help}".strip()
    return {**_value_schema(field), "description": description, **({"default": default} if default else {})}


def _kind_schema(kind: Kind) -> JsonSchema:
    uses = {name: _field_schema(use.field, use.label, use.default) for name, use in kind.uses.items()}
    for use in kind.required:
        if use.name in kind.from_asset:
            uses[use.name]["description"] += " Needed unless the asset gives it."
    return {
        "type": "object",
        "title": kind.label,
        "properties": {"kind": {**_TEXT, "enum": [kind.key]}, **uses, "id": _field_schema(FIELDS["id"])},
        "required": ["kind", *(use.name for use in kind.required if use.name not in kind.from_asset)],
    }


def _change_schema(*names: str) -> JsonSchema:
    fields = {name: _field_schema(FIELDS[name]) for name in names}
    return {
        "type": "object",
        "properties": {"reason": _REASON, **fields},
        "required": ["reason"],
        "additionalProperties": False,
    }


_ENTRY = {"title": "One entry", "oneOf": [_kind_schema(kind) for kind in KINDS.values()]}
_LIST = {"title": "A list", "type": "array", "minItems": 1, "maxItems": settings.API_MOST_ENTRIES}

ENTRIES_SCHEMA = {"oneOf": [_ENTRY, {**_LIST, "items": _ENTRY}]}
VOID_SCHEMA = _change_schema("id")
CORRECTION_SCHEMA = _change_schema(*FIELDS)
