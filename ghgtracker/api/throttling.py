"""The API's rate limit."""

import threading
import time
from collections import Counter

from django.conf import settings
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle


class TokenRateThrottle(BaseThrottle):
    """Counts each token's requests by the clock's minute.

    Each web process counts for itself, so that a dead Redis cannot slow down logging. DRF's own
    throttles copy the minute's every timestamp on each request, which is too slow at this rate.
    """

    _lock = threading.Lock()
    _minute = 0
    _counts: Counter[object] = Counter()

    def allow_request(self, request: Request, view: object) -> bool:
        if request.auth is None:
            return True
        with self._lock:
            if (minute := int(time.time() // 60)) != self._minute:
                TokenRateThrottle._minute = minute
                self._counts.clear()
            self._counts[request.auth] += 1
            return bool(self._counts[request.auth] <= settings.API_REQUESTS_PER_MINUTE)

    def wait(self) -> float:
        return 60 - time.time() % 60
