// The map, and what the pointer does on it. Leaflet calls y latitude and x longitude, on a chip too.

import { element, showError, showLayers, showResult, showSource } from "./panel.js";
import { readState, writeState } from "./state.js";

const MOST_LISTED = 100;
const CLICK_PIXELS = 4;
const ACCENT = "#ffd166";

const $ = (id) => document.getElementById(id);

async function fetchJson(url) {
  const response = await fetch(url);
  const content = await response.json();
  if (!response.ok) throw new Error(content.description);
  return [content, parseFloat(response.headers.get("Server-Timing")?.split("dur=")[1])];
}

// Tile 0/0/0 shows the square, with its top left corner at the origin.
function flatCrs([west, , east, north]) {
  const scale = 1 / (east - west);
  const transformation = new L.Transformation(256 * scale, -256 * scale * west, -256 * scale, 256 * scale * north);
  return L.extend({}, L.CRS.Simple, { transformation });
}

function boundsOf([west, south, east, north]) {
  return L.latLngBounds([south, west], [north, east]);
}

const [source] = await fetchJson("viewer/source.json");
const crs = source.square ? flatCrs(source.square) : L.CRS.EPSG3857;
const map = L.map("map", { crs, maxZoom: 24, boxZoom: false, zoomSnap: 1, fadeAnimation: false });
const tileOptions = { maxZoom: 24, keepBuffer: 1, ...(source.square && { bounds: boundsOf(source.extent) }) };
const picture = L.tileLayer("", tileOptions);
const netPicture = L.tileLayer("", { ...tileOptions, zIndex: 2 });
const frame = L.rectangle(boundsOf(source.extent), { color: "#4cc9f0", weight: 2, fill: false, interactive: false });
const outlines = outlineLayer({ color: "#fff", weight: 1, fillOpacity: 0.05 });
const pointed = outlineLayer({ color: ACCENT, weight: 4, fillOpacity: 0.3 });
let state = readState();
let latestQuestion = 0;

function outlineLayer(style) {
  const pointToLayer = (feature, place) => L.circleMarker(place, { radius: 5, interactive: false });
  return L.geoJSON(null, { style, pointToLayer, interactive: false }).addTo(map);
}

function shownLayers() {
  return source.layers.filter(({ name }) => !state.hidden.has(name));
}

function queryText(more) {
  const layers = shownLayers().length < source.layers.length ? shownLayers().map(({ name }) => ["layer", name]) : [];
  return new URLSearchParams([...layers, ...Object.entries(more)]).toString();
}

// With as many decimals as a pixel is worth.
function rounded(...coordinates) {
  const { lng: west } = map.containerPointToLatLng([0, 0]);
  const { lng: east } = map.containerPointToLatLng([1, 0]);
  const decimals = Math.max(0, Math.min(12, Math.ceil(0.5 - Math.log10(east - west))));
  return coordinates.map((value) => Number(value.toFixed(decimals)));
}

function windowBetween(a, b) {
  const bounds = L.latLngBounds(map.containerPointToLatLng(a), map.containerPointToLatLng(b));
  return rounded(bounds.getWest(), bounds.getSouth(), bounds.getEast(), bounds.getNorth());
}

// The map repeats from west to east, and the server knows one copy.
function onEarth([west, south, east, north]) {
  const wrapped = (x) => (Math.abs(x) <= 180 ? x : x - 360 * Math.round(x / 360));
  const [min, max] = east - west >= 360 ? [-180, 180] : [wrapped(west), wrapped(east)];
  return [min, Math.max(south, -90), max, Math.min(north, 90)];
}

function drawPictures() {
  const url = (more) => `tiles/{z}/{x}/{y}.png?${queryText({ ...more, size: L.Browser.retina ? 512 : 256 })}`;
  for (const [layer, isShown, more] of [[picture, true, {}], [netPicture, state.net, { net: state.net }]]) {
    if (isShown && shownLayers().length > 0) layer.setUrl(url(more)).addTo(map);
    else layer.remove();
  }
  picture.setOpacity(state.net ? 0.25 : 1);
  $("net").value = state.net;
}

async function ask(window, isClick) {
  const question = ++latestQuestion;
  outlines.clearLayers();
  pointed.clearLayers();
  if (!window || shownLayers().length === 0) return showResult(null);
  const place = source.square ? { bbox: window } : { bbox: onEarth(window), "bbox-crs": "CRS84" };
  const listing = { ...place, limit: MOST_LISTED, ...(!source.square && { "to-crs": "CRS84" }) };
  try {
    const [{ count }, milliseconds] = await fetchJson(`count?${queryText(place)}`);
    const [{ features: hits }] = await fetchJson(`query?${queryText(listing)}`);
    if (question !== latestQuestion) return;
    const formats = [["GeoJSON", { f: "geojson" }], ["CSV", { f: "csv" }]];
    if (source.kind === "layout") formats.push(["GDSII clip", { f: "gds", clip: true }]);
    const isDownloadable = !isClick && count > 0 && count <= source.mostHits;
    const downloads = isDownloadable ? formats.map(([name, more]) => [name, `query?${queryText({ ...place, ...more })}`]) : [];
    const note = count > source.mostHits ? "; too many to download, so use mullion query" : "";
    const point = (hit) => pointed.clearLayers().addData(hit ?? []);
    outlines.addData(hits);
    frame.bringToFront();
    showError("");
    showResult({ count, milliseconds, hits, downloads, place: window.join(", ") + note }, { point, highlight: source.hasNets && highlight });
  } catch (error) {
    showError(error.message);
  }
}

function askWindow() {
  if (state.window) frame.setBounds(boundsOf(state.window)).addTo(map);
  else frame.remove();
  ask(state.window, false);
}

function highlight(net) {
  state.net = net;
  writeState(state);
  drawPictures();
}

function hide(names) {
  state.hidden = new Set(names);
  writeState(state);
  drawPictures();
  askWindow();
}

function listLayers() {
  showLayers(source.layers, state.hidden, (name) => {
    const others = [...state.hidden].filter((other) => other !== name);
    hide(state.hidden.has(name) ? others : [...others, name]);
  });
}

function setDrawing(isDrawing) {
  $("draw").setAttribute("aria-pressed", isDrawing);
  $("map").classList.toggle("drawing", isDrawing);
  if (isDrawing) map.dragging.disable();
  else map.dragging.enable();
}

// Leaflet doesn't pan while Shift is down.
function dragWindow(press) {
  if (press.button !== 0 || press.target.closest(".leaflet-control")) return;
  if (!press.shiftKey && map.dragging.enabled()) return;
  const start = map.mouseEventToContainerPoint(press);
  const windowAt = (event) => windowBetween(start, map.mouseEventToContainerPoint(event));
  const dragging = new AbortController();
  const listen = (type, listener) => addEventListener(type, listener, { signal: dragging.signal, capture: true });
  press.preventDefault();
  listen("pointermove", (move) => frame.setBounds(boundsOf(windowAt(move))).addTo(map));
  listen("click", (click) => click.stopPropagation());
  listen("pointerup", (release) => {
    setTimeout(() => dragging.abort()); // After the click that follows.
    setDrawing(false);
    state.window = windowAt(release);
    writeState(state);
    askWindow();
  });
}

function showState() {
  state = readState();
  if (state.view) map.setView([state.view[1], state.view[0]], state.view[2], { animate: false });
  else map.fitBounds(boundsOf(source.extent), { animate: false, maxZoom: 18 });
  listLayers();
  drawPictures();
  askWindow();
}

map.attributionControl.setPrefix(false);
if (source.attribution) map.attributionControl.addAttribution(element("span", {}, source.attribution).innerHTML);
if (!source.square) L.control.scale({ imperial: false }).addTo(map);
map.on("moveend", () => {
  const { lng, lat } = map.getCenter();
  state.view = [...rounded(lng, lat), map.getZoom()];
  writeState(state);
});
map.on("mousemove", ({ latlng }) => {
  $("position").textContent = rounded(latlng.lng, latlng.lat).join(", ") + (source.kind === "layout" ? " µm" : "");
});
map.on("click", ({ containerPoint }) => {
  // Shapes on a chip have an inside to aim at, and roads haven't.
  const reach = source.kind === "layout" ? [0, 0] : [CLICK_PIXELS, CLICK_PIXELS];
  state.window = null;
  writeState(state);
  frame.remove();
  ask(windowBetween(containerPoint.subtract(reach), containerPoint.add(reach)), true);
});
$("map").addEventListener("pointerdown", dragWindow);
$("draw").onclick = () => setDrawing(map.dragging.enabled());
for (const [id, names] of [["all-layers", []], ["no-layers", source.layers.map(({ name }) => name)]]) {
  $(id).onclick = () => {
    hide(names);
    listLayers();
  };
}
$("net-form").onsubmit = (event) => {
  event.preventDefault();
  highlight($("net").value.trim());
};
addEventListener("hashchange", showState);

showSource(source);
showState();
