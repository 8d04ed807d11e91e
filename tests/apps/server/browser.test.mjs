// The viewer and MapLibre in headless Chromium, which is found on the PATH. SCREENSHOTS may name a folder.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../../../", import.meta.url));
const town = [join(root, "datasets/town.geojson")];
const chip = [join(root, "datasets/chip.def"), "--lef", join(root, "datasets/chip.lef")];
const middle = [770, 350]; // Of the map, beside the panel.

function browserPath() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  return process.env.PATH.split(":").flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);
}

function mullion(...words) {
  return execFileSync(process.env.MULLION, words, { encoding: "utf8" });
}

// Runs `use` with a blank page and the URL of a server. An error on the console fails the test.
async function withPage(t, source, use) {
  const server = spawn(process.env.MULLION, ["serve", ...source, "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  t.after(() => server.kill());
  const url = String((await once(server.stdout, "data"))[0]).trim();
  const browser = await chromium.launch({ executablePath: browserPath(), args: ["--disable-quic", "--enable-unsafe-swiftshader"] });
  t.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1200, height: 700 } });
  page.setDefaultTimeout(90_000);
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => /^(http:..127.0.0.1:|data:|blob:)/.test(request.url()) || errors.push(request.url()));
  await use(page, url);
  assert.deepEqual(errors, []);
}

async function drawn(page, name) {
  await page.waitForFunction(() => document.querySelector(".leaflet-tile") && !document.querySelector(".leaflet-tile:not(.leaflet-tile-loaded)"));
  if (name && process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.waitForTimeout(100); // A flick would glide on.
  await page.mouse.up();
}

function kept(page, name) {
  return page.evaluate((key) => new URLSearchParams(location.hash.slice(1)).get(key), name);
}

async function assertCount(page, source, ...options) {
  const count = Number(mullion("query", ...source, "--bbox", await kept(page, "window"), "--count", ...options));
  assert.ok(count > 1);
  await page.getByText(new RegExp(`^${count.toLocaleString("en")} hits in [\\d.]+ ms$`)).waitFor();
}

async function assertPans(page) {
  const before = await kept(page, "view");
  await drag(page, middle, [middle[0] + 60, middle[1] + 30]);
  await page.waitForFunction((view) => !location.hash.includes(view), before);
  const [from, to] = [before, await kept(page, "view")].map((view) => view.split(",").map(Number));
  assert.ok(to[0] < from[0] && to[1] > from[1] && to[2] === from[2]);
}

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name }).click()]);
  return readFileSync(await file.path());
}

test("a map: pan, zoom, drag, download and reload", (t) =>
  withPage(t, town, async (page, url) => {
    await page.goto(url);
    await drawn(page);
    await assertPans(page);
    const zoom = Number((await kept(page, "view")).split(",")[2]);
    await page.getByRole("button", { name: "Zoom in" }).click();
    await page.waitForFunction((z) => location.hash.endsWith(`,${z}`), zoom + 1);
    await page.keyboard.down("Shift");
    await drag(page, [650, 250], [900, 450]);
    await page.keyboard.up("Shift");
    await assertCount(page, town);
    await drawn(page, "map");
    const listing = mullion("query", ...town, "--bbox", await kept(page, "window"));
    assert.equal(String(await download(page, "GeoJSON")), listing);
    const view = await kept(page, "view");
    await page.reload();
    await assertCount(page, town);
    assert.equal(await kept(page, "view"), view);
  }));

test("text that is HTML stays text", (t) => {
  const markup = "<img src=x onerror=document.title='run'><b>bold";
  const folder = mkdtempSync(join(tmpdir(), "mullion-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const geometry = { type: "LineString", coordinates: [[9.99, 50], [10.01, 50]] };
  const path = join(folder, "<i>map.geojson");
  writeFileSync(path, JSON.stringify({ type: "Feature", id: markup, properties: { name: markup, [markup]: 1 }, geometry }));
  return withPage(t, [path], async (page, url) => {
    await page.goto(url);
    await drawn(page);
    await page.mouse.click(...middle);
    await page.getByText(/^1 hit in/).waitFor();
    assert.equal(await page.getByText(markup, { exact: true }).count(), 4);
    assert.equal(await page.locator("aside img, aside b, aside i").count(), 0);
    assert.equal(await page.title(), "<i>map – Mullion");
  });
});

test("a chip: pan, drag, switch layers, click and highlight a net", (t) =>
  withPage(t, chip, async (page, url) => {
    await page.goto(url);
    await drawn(page);
    await assertPans(page);
    await page.getByRole("button", { name: "Draw a window" }).click();
    await drag(page, [700, 300], [800, 380]);
    await assertCount(page, chip);
    await drawn(page, "chip");
    assert.deepEqual([...(await download(page, "GDSII clip")).subarray(0, 4)], [0, 6, 0, 2]);
    await page.getByRole("button", { name: "None" }).click();
    await page.getByLabel("met3").check();
    await assertCount(page, chip, "--layer", "met3");
    await page.getByRole("button", { name: "All" }).click();

    // Where net n2 lands on a pin of the instance u0.
    await page.goto(`${url}#view=1.25,1.5,5`);
    await page.mouse.click(...middle);
    await page.locator("#hits details", { hasText: "u0" }).first().waitFor();
    const hit = page.locator("#hits details", { hasText: "met2 · n2" }).first();
    await hit.evaluate((details) => (details.open = true));
    await Promise.all([page.waitForResponse(/png.*net=n2/), hit.getByRole("button").click()]);
    assert.equal(await kept(page, "net"), "n2");
    await drawn(page, "net");
  }));

test("MapLibre draws the vector tiles from another origin", (t) =>
  withPage(t, [...town, "--cors", "*"], async (page, url) => {
    const site = createServer((request, response) => response.end("<!doctype html>")).listen(0, "127.0.0.1");
    t.after(() => site.close());
    await once(site, "listening");
    await page.goto(`http://127.0.0.1:${site.address().port}/`);
    await page.addScriptTag({ path: join(root, "node_modules/maplibre-gl/dist/maplibre-gl.js") });
    const { names, redPixels } = await page.evaluate(async (tileJson) => {
      document.body.style.height = "600px";
      const layers = [{ id: "all", type: "line", source: "s", "source-layer": "town", paint: { "line-color": "#f00" } }];
      const style = { version: 8, sources: { s: { type: "vector", url: tileJson } }, layers };
      const map = new maplibregl.Map({ container: document.body, style, center: [-30.002, 40.006], zoom: 13.5, preserveDrawingBuffer: true });
      await map.once("idle");
      const copy = new OffscreenCanvas(1200, 600).getContext("2d");
      copy.drawImage(map.getCanvas(), 0, 0);
      const reds = copy.getImageData(0, 0, 1200, 600).data.filter((value, i) => i % 4 === 0 && value > 128);
      return { names: map.queryRenderedFeatures().map((feature) => feature.properties.name), redPixels: reds.length };
    }, `${url}tiles.json`);
    const { features } = JSON.parse(readFileSync(town[0], "utf8"));
    const roads = features.filter(({ properties }) => properties.kind === "road");
    assert.deepEqual(roads.filter(({ properties }) => !names.includes(properties.name)), []);
    assert.ok(redPixels > 1000);
  }));
