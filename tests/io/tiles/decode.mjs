// Reads tiles with the decoders that web maps use.
//
//   decode.mjs archive FILE   prints a PMTiles archive's header, metadata and tiles (in base64) as JSON
//   decode.mjs tiles          turns a JSON object of tiles (in base64) on standard input into their features

import { readFileSync } from "node:fs";

import { VectorTile } from "@mapbox/vector-tile";
import Pbf from "pbf";
import { PMTiles, tileIdToZxy } from "pmtiles";

async function readArchive(path) {
  const bytes = new Uint8Array(readFileSync(path)).buffer;
  const source = { getKey: () => path, getBytes: async (at, size) => ({ data: bytes.slice(at, at + size) }) };
  const archive = new PMTiles(source);
  const header = await archive.getHeader();
  const tiles = {};
  async function walk(offset, size) {
    for (const entry of await archive.cache.getDirectory(source, offset, size, header)) {
      if (entry.runLength === 0) await walk(header.leafDirectoryOffset + entry.offset, entry.length);
      for (let i = 0; i < entry.runLength; i++) {
        const place = tileIdToZxy(entry.tileId + i);
        tiles[place.join("/")] = Buffer.from((await archive.getZxy(...place)).data).toString("base64");
      }
    }
  }
  await walk(header.rootDirectoryOffset, header.rootDirectoryLength);
  return { header, metadata: await archive.getMetadata(), tiles };
}

function featuresOf(base64) {
  const { layers } = new VectorTile(new Pbf(Uint8Array.from(Buffer.from(base64, "base64"))));
  return Object.values(layers).flatMap((layer) =>
    Array.from({ length: layer.length }, (_, i) => {
      const feature = layer.feature(i);
      const { id, type, properties } = feature;
      const paths = feature.loadGeometry().map((path) => path.map(({ x, y }) => [x, y]));
      return { layer: layer.name, version: layer.version, extent: layer.extent, id, type, properties, paths };
    }),
  );
}

function readTiles() {
  const tiles = Object.entries(JSON.parse(readFileSync(0, "utf8")));
  return Object.fromEntries(tiles.map(([name, base64]) => [name, featuresOf(base64)]));
}

const [mode, path] = process.argv.slice(2);
console.log(JSON.stringify(mode === "archive" ? await readArchive(path) : readTiles()));
