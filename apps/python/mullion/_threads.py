import contextlib
from collections.abc import Iterator

from . import _core
from ._errors import counted


@contextlib.contextmanager
def threads(count: int) -> Iterator[None]:
    """Within `with mullion.threads(count):`, each call from this thread uses at most so many cores."""
    earlier = _core.limit_threads(counted("count", count))
    try:
        yield
    finally:
        _core.limit_threads(earlier)
