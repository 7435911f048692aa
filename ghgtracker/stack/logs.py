"""Log records as lines of JSON, with anything that looks like a credential taken out."""

import json
import logging
import re
from datetime import UTC, datetime

HIDDEN = "[hidden]"
CREDENTIALS = [
    re.compile(r"(://[^/\s:@]*:)[^\s@]+(?=@)"),
    re.compile(r"(\b(?:password|token|secret|key)=)[^\s&]+", re.IGNORECASE),
    re.compile(r"(\b(?:Token|Bearer) )[\w.~+/=-]{16,}"),
]
# Links that invite someone or reset a password carry their secret in the path.
LONG_PATH_SEGMENT = re.compile(r"(/)[\w:.=-]{24,}")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        message = record.getMessage()
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
        }
        if request := getattr(record, "request", None):
            message = LONG_PATH_SEGMENT.sub(rf"\1{HIDDEN}", message)
            line |= {
                "method": getattr(request, "method", None),
                "status": getattr(record, "status_code", None),
            }
        line["message"] = _without_credentials(message)
        if record.exc_info:
            line["traceback"] = _without_credentials(self.formatException(record.exc_info))
        return json.dumps(line)


def _without_credentials(text: str) -> str:
    for pattern in CREDENTIALS:
        text = pattern.sub(rf"\1{HIDDEN}", text)
    return text
