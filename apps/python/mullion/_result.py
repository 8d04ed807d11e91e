from __future__ import annotations

import functools
import json
from collections.abc import Callable, Iterator
from typing import Any, Literal

from . import _core
from ._errors import held_warnings
from ._flags import Flags, Path, flags_of


class Result:
    """The hits of a query, as GeoJSON features in the order of the command. A notebook shows a picture."""

    def __init__(self, source: _core.Source, write: Callable[[Flags], bytes], window: str | None) -> None:
        """Results come from a Dataset."""
        self._source = source
        self._write = write
        self._window = window
        self._geojson = write({})

    @functools.cached_property
    def __geo_interface__(self) -> dict[str, Any]:
        collection: dict[str, Any] = json.loads(self._geojson)
        return collection

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.__geo_interface__["features"])

    def __getitem__(self, position: int) -> dict[str, Any]:
        feature: dict[str, Any] = self.__geo_interface__["features"][position]
        return feature

    def __repr__(self) -> str:
        return f"<mullion.Result of {len(self):,} {'hit' if len(self) == 1 else 'hits'}>"

    @property
    def crs(self) -> str | None:
        """That of the dataset."""
        return self._source.crs() or None

    def save(
        self, path: Path, *, format: Literal["geojson", "geojsonseq", "csv", "ids"] | None = None
    ) -> None:
        """Writes the hits in the format of the extension: also .gpkg, .fgb, .shp, and .gds for a layout."""
        self._write(flags_of(output=path, format=format))

    @functools.cached_property
    def _length(self) -> int:
        """A feature is a line, and so are the collection's start and end."""
        return self._geojson.count(b"\n") - 2

    def _repr_png_(self) -> bytes | None:
        if not len(self):
            return None
        info = json.loads(self._source.info({}))
        has_layers = info["kind"] == "layout" and b'"layer":' in self._geojson
        flags = flags_of(format="png", size=720, bbox=self._window, colour_by="layer" if has_layers else None)
        with held_warnings():
            # The original format decides whose credit the picture bears.
            return _core.Source(self._geojson, "hits", info["format"], self.crs or "").render(flags)
