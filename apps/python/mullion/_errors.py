"""What Mullion raises and warns of, in the words of the command."""

from __future__ import annotations

import contextlib
import contextvars
import inspect
import operator
import warnings
from collections.abc import Iterator


class Error(Exception):
    """The base of the errors below, and itself any other failure, such as that of a write."""


class InputError(Error, ValueError):
    """Data that can't be used: a missing, foreign or damaged file, or a coordinate that isn't finite."""


class UsageError(Error, ValueError):
    """A request that makes no sense, such as an unknown layer or a window with its corners swapped."""


class DataWarning(UserWarning):
    """What the command prints as a warning."""


_held: contextvars.ContextVar[list[str] | None] = contextvars.ContextVar("held", default=None)


@contextlib.contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collects this thread's warnings. `warnings.catch_warnings` would take those of all threads."""
    messages: list[str] = []
    token = _held.set(messages)
    try:
        yield messages
    finally:
        _held.reset(token)


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    held = _held.get()
    if held is not None:
        return held.append(message)
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)


def counted(name: str, number: int, most: int = 2**31 - 1) -> int:
    if not 1 <= operator.index(number) <= most:
        raise UsageError(f"{name}={number}: expected a whole number from 1 to {most}")
    return operator.index(number)
