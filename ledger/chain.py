"""The hash chain's canonical form, which docs/hash-format.md describes. Needs no Django and no database.

Version 1 is released: a change to what is hashed needs a new version, and this one must still verify.
"""

import hashlib
from collections.abc import Mapping
from typing import Any

import orjson

HASH_VERSION = 1
GENESIS = "0" * 64

Record = dict[str, Any]


def canonical(value: Mapping[str, Any]) -> bytes:
    return orjson.dumps(value, option=orjson.OPT_SORT_KEYS)


def digest(value: Mapping[str, Any]) -> str:
    return hashlib.sha256(canonical(value)).hexdigest()


def rate_digest(project_code: str, rate: Mapping[str, Any]) -> str:
    return digest({"project": project_code, "rate": rate})
