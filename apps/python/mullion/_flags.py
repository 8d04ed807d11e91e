"""Keyword arguments as the command's flags, which the library reads and checks for both."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Union

from ._errors import UsageError

Path = Union[str, "os.PathLike[str]"]
Flags = dict[str, list[bytes]]


def _encoded(value: object) -> bytes:
    text = os.fsencode(value if isinstance(value, (str, bytes, os.PathLike)) else str(value))
    if b"\0" in text:
        raise UsageError(f"{value!r} holds a null character")
    return text


def _items(value: object) -> list[object]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, (str, bytes)) else [value]


def flags_of(**keywords: object) -> Flags:
    """None leaves a flag out. Several values repeat it, where the command allows that."""
    flags = {}
    for keyword, value in keywords.items():
        if value is None:
            continue
        values = _items(value) if keyword in ("source", "layer", "lef", "colour") else [value]
        flags[keyword.replace("_", "-")] = [_encoded(each) for each in values]
    return flags


def switches(**keywords: bool) -> Flags:
    return {keyword: [] for keyword, is_on in keywords.items() if is_on}


def joined(separator: str, values: object) -> str | None:
    """One value or several as the text of a flag, such as 0-14."""
    return None if values is None else separator.join(map(str, _items(values)))
