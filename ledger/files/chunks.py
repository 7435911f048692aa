"""Working through a large file or import a part at a time, so that memory stays flat."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

CHUNK_SIZE = 2000

Progress = Callable[[float], None]  # told the share that is done
T = TypeVar("T")


def in_chunks(items: Iterable[T], meter_of: Callable[[T], object]) -> Iterator[list[T]]:
    """A meter's readings come last and stay in one chunk, since each makes sense only beside the others."""
    chunk: list[T] = []
    readings: defaultdict[object, list[T]] = defaultdict(list)
    for item in items:
        if meter := meter_of(item):
            readings[meter].append(item)
            continue
        chunk.append(item)
        if len(chunk) >= CHUNK_SIZE:
            yield chunk
            chunk = []
    for meter in list(readings):
        chunk += readings.pop(meter)
        if len(chunk) >= CHUNK_SIZE:
            yield chunk
            chunk = []
    if chunk:
        yield chunk
