"""Maps and layouts. A keyword means what the command's flag of that name does."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, Literal, Union

import numpy as np

from . import _core
from ._arrays import Geometry, Integers, Rows, Shapes, crs_of, is_frame, is_geometry, points_of, windows_of
from ._errors import InputError, UsageError
from ._flags import Flags, Path, flags_of, joined, switches
from ._result import Result

Match = Literal["touches", "overlaps", "inside"]
Names = Union[str, Iterable[str]]
Paths = Union[Path, Iterable[Path]]


def open(
    source: Paths | Geometry,
    *,
    layer: Names | None = None,
    encoding: str | None = None,
    lef: Paths | None = None,
    layer_map: Path | None = None,
) -> Dataset:
    """Opens map files, one layout, saved indexes, or a GeoDataFrame or whatever else has `__geo_interface__`.

    Of files only the layers in `layer` are read. Data in memory is copied, as one layer of that name.
    """
    if not isinstance(source, (str, bytes, os.PathLike)) and is_geometry(source):
        if encoding or lef or layer_map or not isinstance(layer or "", str):
            raise UsageError("data in memory takes only the name of its one layer")
        return Dataset(_source_in_memory(source, str(layer or "features")), {})
    return _open_files(flags_of(source=source, layer=layer, encoding=encoding, lef=lef, layer_map=layer_map))


def merge(shards: Paths, path: Path) -> None:
    """Joins the shards of `Dataset.tiles` into the archive that one run would write."""
    _core.merge(flags_of(source=shards, output=path))


def _open_files(reading: Flags) -> Dataset:
    source = _core.Source(reading)
    # The folder may change before a pickle is read, or an output is compared with the inputs.
    anchored = {
        flag: [os.path.abspath(path) for path in reading[flag]]
        for flag in {"lef", "layer-map"} & set(reading)
    }
    dataset = Dataset(source, {**reading, **anchored, "source": _core.anchored(reading["source"])})
    if "layer" in reading:
        dataset.info()  # Refuses an unknown layer.
    return dataset


def _plain(value: Any) -> Any:
    """What JSON has no type for."""
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if hasattr(value, "isoformat"):
        return value.isoformat()
    return getattr(value, "__geo_interface__", None) or str(value)


def _source_in_memory(data: Any, layer: str) -> _core.Source:
    if is_frame(data):
        frame = data if hasattr(data, "iterfeatures") else data.to_frame("geometry")
        features = zip(frame.index.tolist(), frame.iterfeatures(na="null"))
        geojson: dict[str, Any] = {
            "type": "FeatureCollection",
            "features": [
                {**feature, "id": label} if type(label) is int else feature for label, feature in features
            ],
        }
    else:
        geojson = dict(getattr(data, "__geo_interface__", data))
    crs = None
    if hasattr(data, "crs"):
        # The reader then guesses nothing, and `crs` takes the place of this.
        geojson["crs"], crs = "EPSG:4326", crs_of(data) or ""
    try:
        text = json.dumps(geojson, default=_plain).encode()
    except (TypeError, ValueError) as error:
        raise InputError(f"{layer}: {error}") from None
    return _core.Source(text, layer, "GeoJSON", crs)


def _bbox_text(bbox: Shapes | None) -> str | None:
    if bbox is None:
        return None
    table, outlines, _ = windows_of(bbox).only("give their bounds")
    if outlines:
        raise UsageError("expected a box; give the bounds of a polygon")
    return joined(",", table[0].tolist())


class Dataset:
    """A map or a layout, or the part of it that `select` picks. Immutable, and safe to share between threads.

    `bbox` is (xmin, ymin, xmax, ymax) or a polygon. A batch is an m × 4 array, or geometries.
    """

    def __init__(self, source: _core.Source, reading: Flags) -> None:
        """Datasets come from `mullion.open`."""
        self._source = source
        self._reading = reading
        self._picking = flags_of(layer=reading.get("layer"))
        self._selections: dict[str, _core.Selection] = {}

    def __repr__(self) -> str:
        first, *others = self._reading.get("source", [b"data in memory"])
        return f"<mullion.Dataset of {os.fsdecode(first)}{f' and {len(others)} more' if others else ''}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the paths, and opens them again."""
        if not self._reading:
            raise TypeError("cannot pickle a dataset that was opened from memory; save it and open the file")
        return _open_files, (self._reading,), {"_picking": self._picking}

    @property
    def crs(self) -> str | None:
        """A code such as "EPSG:4326", or else well-known text. None for a layout, or where it is unknown."""
        return self._source.crs() or None

    def info(self) -> dict[str, Any]:
        """The layers, fields, extent and units, as from `mullion info --json`."""
        info: dict[str, Any] = json.loads(self._source.info(self._picking))
        return info

    def select(
        self,
        *,
        layer: Names | None = None,
        where: str | None = None,
        fields: Names | None = None,
        top: str | None = None,
        depth: int | None = None,
        net: str | None = None,
    ) -> Dataset:
        """A part that shares this dataset's data and index. Conditions add up; other choices replace."""
        if where and "where" in self._picking:
            where = f"({os.fsdecode(self._picking['where'][0])}) AND ({where})"
        picking = flags_of(
            layer=layer, where=where or None, fields=joined(",", fields), top=top, depth=depth, net=net
        )
        for name in picking.get("layer", []):
            if name not in (self._reading.get("layer") or [name]):
                raise UsageError(f'the layer "{os.fsdecode(name)}" is not among those that were opened')
        part = Dataset(self._source, self._reading)
        part._picking = {**self._picking, **picking}
        part._selection({})  # Refuses a wrong choice here, not in some later call.
        return part

    def query(
        self,
        bbox: Shapes,
        *,
        match: Match = "touches",
        clip: bool = False,
        limit: int | None = None,
        segments: bool = False,
        labels: bool = False,
        bbox_crs: Any = None,
    ) -> Result:
        """The hits of a window. Those of a batch have the property `window`, its row."""
        rows = windows_of(bbox)
        crs = self._crs_of_windows(bbox, bbox_crs)
        selection = self._selection(
            flags_of(match=match) | switches(clip=clip, segments=segments, labels=labels)
        )
        is_area = not rows.is_batch and not crs and (rows.table[0, :2] != rows.table[0, 2:]).all()
        window = _bbox_text(rows.table[0]) if is_area else None
        return self._result(selection, selection.ask(*rows, crs), flags_of(limit=limit), window)

    def count(
        self,
        bbox: Shapes,
        *,
        match: Match = "touches",
        segments: bool = False,
        labels: bool = False,
        bbox_crs: Any = None,
    ) -> Any:
        """The number of hits in one window, or an array of them for a batch."""
        rows = windows_of(bbox)
        crs = self._crs_of_windows(bbox, bbox_crs)
        return rows.answer(
            self._counts(rows, crs, flags_of(match=match) | switches(segments=segments, labels=labels))
        )

    def query_batch(self, windows: Shapes, *, match: Match = "touches", bbox_crs: Any = None) -> Integers:
        """2 × k, for a map: each hit's window, and its position among the features of the chosen layers."""
        return self._pairs(
            windows_of(windows), self._crs_of_windows(windows, bbox_crs), flags_of(match=match)
        )

    def nearest(
        self,
        point: Shapes,
        k: int = 1,
        max_distance: float | None = None,
        *,
        segments: bool = False,
        labels: bool = False,
    ) -> Result:
        """The k nearest, with the property `distance`: metres in a geographic CRS. A batch adds `point`."""
        if self.crs and crs_of(point) not in (None, self.crs):
            if not hasattr(point, "to_crs"):
                raise UsageError(f"the points are in {crs_of(point)}, and the dataset is in {self.crs}")
            point = getattr(point, "to_crs")(self.crs)
        selection = self._selection(switches(segments=segments, labels=labels))
        flags = flags_of(neighbours=k, max_distance=None if max_distance == np.inf else max_distance)
        return self._result(selection, selection.ask(*points_of(point, 2), ""), flags, None)

    def save(self, path: Path, *, segments: bool = False) -> None:
        """Writes a saved index, which opens at once."""
        self._source.save(self._job(output=path) | switches(segments=segments))

    def render(
        self,
        path: Path | None = None,
        bbox: Shapes | None = None,
        *,
        format: Literal["png", "svg"] | None = None,
        size: int | tuple[int, int] | None = None,
        colour_by: str | None = None,
        colour: Mapping[str, str] | None = None,
        opacity: float | None = None,
        background: str | None = None,
        bare: bool = False,
    ) -> bytes | None:
        """Draws a window, or everything. Without a path it returns the bytes, by default of a PNG."""
        flags = self._job(
            output=path,
            bbox=_bbox_text(bbox),
            format=format or ("png" if path is None else None),
            size=joined("x", size),
            colour_by=colour_by,
            colour=[f"{name}={value}" for name, value in (colour or {}).items()],
            opacity=opacity,
            background=background,
        )
        flags.pop("fields", None)
        picture = self._source.render(flags | switches(bare=bare))
        return picture if path is None else None

    def tiles(
        self,
        path: Path,
        zoom: int | tuple[int, int] | None = None,
        *,
        format: Literal["mvt", "geojson", "gds", "png"] | None = None,
        bbox: Shapes | None = None,
        tile_list: Path | None = None,
        update: bool = False,
        shard: tuple[int, int] | None = None,
        buffer: int | None = None,
        simplify: float | None = None,
        max_tile_size: int | None = None,
        wrap: bool = False,
        compression: Literal["gzip", "none"] | None = None,
        name: str | None = None,
        attribution: str | None = None,
        grid: float | tuple[float, float] | None = None,
        halo: float | None = None,
        size: int | None = None,
        labels: bool = False,
    ) -> None:
        """Cuts a map into vector tiles from the first `zoom` to the last, or a layout into a `grid`."""
        for_web = switches(update=update, wrap=wrap) | flags_of(
            zoom=joined("-", zoom),
            bbox=_bbox_text(bbox),
            tile_list=tile_list,
            shard=joined("/", shard),
            buffer=buffer,
            simplify=simplify,
            max_tile_size=max_tile_size,
            compression=compression,
            name=name,
            attribution=attribution,
        )
        for_grid = flags_of(grid=joined(",", grid), halo=halo, size=size) | switches(labels=labels)
        for flag in for_grid if grid is None else for_web:
            raise UsageError(f"--{flag} needs --grid" if grid is None else f"--{flag} doesn't go with --grid")
        self._source.tiles(self._job(output=path, format=format) | for_web | for_grid)

    def _job(self, **keywords: object) -> Flags:
        """With the inputs, which an output must not replace."""
        return self._reading | self._picking | flags_of(**keywords)

    def _selection(self, flags: Flags) -> _core.Selection:
        key = repr(flags)
        if key not in self._selections:
            self._selections[key] = _core.Selection(self._source, self._picking | flags)
        return self._selections[key]

    def _crs_of_windows(self, windows: Shapes, bbox_crs: Any) -> str:
        """Empty where it is the dataset's."""
        crs = str(bbox_crs) if bbox_crs else self.crs and crs_of(windows)
        if isinstance(bbox_crs, Integral):
            crs = f"EPSG:{bbox_crs}"
        return crs if crs and crs != self.crs else ""

    def _counts(self, rows: Rows, crs: str, flags: Flags) -> Integers:
        selection = self._selection(flags)
        return selection.counts(selection.ask(*rows, crs))

    def _pairs(self, rows: Rows, crs: str, flags: Flags) -> Integers:
        selection = self._selection(flags)
        return selection.pairs(selection.ask(*rows, crs))

    def _result(
        self, selection: _core.Selection, asked: _core.Asked, flags: Flags, window: str | None
    ) -> Result:
        return Result(
            self._source, lambda output: selection.hits(asked, self._reading | flags | output), window
        )
