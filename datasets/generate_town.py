"""Writes the sample town as GeoJSON to standard output.

The town is invented, and lies in the open Atlantic so that nobody takes it for a real one. It has each
kind of geometry that a window query must get right: crossing and curved lines, a line in two parts,
areas, an area with a hole, and points.
"""

import json
import math
import random
from typing import Any, Iterator

Place = tuple[float, float]  # Metres east and north of the town's south-west corner.
Feature = tuple[dict[str, Any], str, Any]

BLOCK = 110.0
COLUMNS, ROWS = 14, 10
PARK_COLUMNS, PARK_ROWS = range(2, 5), range(6, 9)
STREETS = "Harbour Rope Chandler Market Mill High Orchard Chapel Beacon Heather North".split()
AVENUES = "West Alder Birch Cedar Damson Elm Fir Gorse Hazel Ivy Juniper Larch Maple Oak East".split()


def position(place: Place) -> list[float]:
    """Longitude and latitude, with the grid bent a little as old streets are."""
    east, north = place
    bent_east = east + 28 * math.sin(north / 260) + 0.06 * north
    bent_north = north + 34 * math.sin(east / 340)
    return [round(-30.01 + bent_east / 85_300, 6), round(40.001 + bent_north / 111_000, 6)]


def line(places: list[Place]) -> list[list[float]]:
    return [position(place) for place in places]


def ring(places: list[Place]) -> list[list[float]]:
    return line(places + places[:1])


def straight(start: Place, end: Place) -> list[Place]:
    steps = max(1, round(math.dist(start, end) / 28))
    return [(start[0] + (end[0] - start[0]) * i / steps, start[1] + (end[1] - start[1]) * i / steps)
            for i in range(steps + 1)]


def oval(centre: Place, width: float, height: float, steps: int) -> list[Place]:
    angles = [2 * math.pi * i / steps for i in range(steps)]
    return [(centre[0] + width * math.cos(a), centre[1] + height * math.sin(a)) for a in angles]


def rectangle(west: float, south: float, east: float, north: float) -> list[Place]:
    return [(west, south), (east, south), (east, north), (west, north)]


def river_east(north: float) -> float:
    return 1040 + 130 * math.sin(north / 210)


def road(name: str, is_main: bool, parts: list[list[Place]]) -> Feature:
    properties = {"kind": "road", "name": name, "lanes": 4 if is_main else 2}
    if len(parts) == 1:
        return properties, "LineString", line(parts[0])
    return properties, "MultiLineString", [line(part) for part in parts]


def spans(index: int, park: range, gap: range, length: int) -> list[tuple[float, float]]:
    """A street's stretches: it stops at the park."""
    ends = [(0, gap.start), (gap.stop, length)] if park.start < index < park.stop else [(0, length)]
    return [(start * BLOCK, stop * BLOCK) for start, stop in ends]


def roads() -> Iterator[Feature]:
    for row, name in enumerate(STREETS):
        stretches = spans(row, PARK_ROWS, PARK_COLUMNS, COLUMNS)
        parts = [straight((west, row * BLOCK), (east, row * BLOCK)) for west, east in stretches]
        yield road(f"{name} Street", name == "High", parts)
    for column, name in enumerate(AVENUES):
        stretches = spans(column, PARK_COLUMNS, PARK_ROWS, ROWS)
        parts = [straight((column * BLOCK, south), (column * BLOCK, north)) for south, north in stretches]
        yield road(f"{name} Avenue", name == "Gorse", parts)
    circle = oval((COLUMNS * BLOCK / 2, ROWS * BLOCK / 2), 1100, 800, 120)
    yield road("Ring Road", True, [circle + circle[:1]])
    yield road("Quay Approach", True, [straight((0, 0), (-330, -240))])


def nature() -> Iterator[Feature]:
    norths = [-300.0 + 25 * i for i in range(69)]
    banks = [(river_east(n) + 16, n) for n in norths] + [(river_east(n) - 16, n) for n in reversed(norths)]
    yield {"kind": "water", "name": "River Transom"}, "Polygon", [ring(banks)]
    lawn = rectangle(PARK_COLUMNS.start * BLOCK + 8, PARK_ROWS.start * BLOCK + 8,
                     PARK_COLUMNS.stop * BLOCK - 8, PARK_ROWS.stop * BLOCK - 8)
    pond = oval((3.5 * BLOCK, 7.5 * BLOCK), 90, 60, 32)
    yield {"kind": "park", "name": "Casement Park"}, "Polygon", [ring(lawn), ring(pond[::-1])]


def buildings(chance: random.Random) -> Iterator[Feature]:
    for row in range(2 * ROWS):
        for column in range(2 * COLUMNS):
            west, south = column * BLOCK / 2 + 9, row * BLOCK / 2 + 9
            in_park = column // 2 in PARK_COLUMNS and row // 2 in PARK_ROWS
            if in_park or abs(west + 18 - river_east(south + 18)) < 52 or chance.random() < 0.3:
                continue
            east, north = west + 20 + 17 * chance.random(), south + 20 + 17 * chance.random()
            properties = {"kind": "building", "floors": 1 + int(6 * chance.random() ** 2)}
            yield properties, "Polygon", [ring(rectangle(west, south, east, north))]


def stops() -> Iterator[Feature]:
    for column in range(0, COLUMNS + 1, 2):
        place = (column * BLOCK + 12, STREETS.index("High") * BLOCK + 5)
        yield {"kind": "stop", "name": f"High Street at {AVENUES[column]}"}, "Point", position(place)


def main() -> None:
    features = [*roads(), *nature(), *stops(), *buildings(random.Random(1))]
    lines = [json.dumps({"type": "Feature", "id": number, "properties": properties,
                         "geometry": {"type": kind, "coordinates": coordinates}}, separators=(",", ":"))
             for number, (properties, kind, coordinates) in enumerate(features, 1)]
    print('{"type":"FeatureCollection","description":"An invented town, made by generate_town.py",'
          '"features":[')
    print(",\n".join(lines))
    print("]}")


if __name__ == "__main__":
    main()
