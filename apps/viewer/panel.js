// The side panel. Whatever comes from the source goes into the page as text, never as markup.

const $ = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function textOf(value) {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function swatch(colour) {
  const made = element("span", { className: "swatch" });
  made.style.background = colour;
  return made;
}

export function showSource(source) {
  const total = source.layers.reduce((sum, layer) => sum + layer.count, 0);
  document.title = `${source.title} – Mullion`;
  $("title").textContent = source.title;
  $("summary").textContent = `${source.format}, ${counted(total, source.kind === "map" ? "feature" : "shape")}`;
  $("net-form").hidden = !source.hasNets;
}

// The top layer comes first, as in a drawing program.
export function showLayers(layers, hidden, toggle) {
  const rows = layers.map(({ name, label, colour, count }) => {
    const box = element("input", { type: "checkbox", checked: !hidden.has(name), onchange: () => toggle(name) });
    const number = element("span", { className: "quiet" }, count.toLocaleString("en"));
    return element("li", {}, element("label", {}, box, swatch(colour), `${name} ${label}`.trim(), number));
  });
  $("layers").replaceChildren(...rows.reverse());
}

export function showError(message) {
  $("error").textContent = message;
  $("error").hidden = !message;
}

function hitRow(hit, isOpen, actions) {
  const { properties } = hit;
  const values = { ...("id" in hit && { id: hit.id }), ...(hit.layer && { layer: hit.layer }), ...properties };
  const rows = Object.entries(values).filter(([, value]) => value !== null);
  const nameKey = Object.keys(properties).find((key) => /name$/i.test(key) && properties[key]);
  const title = "id" in hit ? [properties[nameKey] ?? `Feature ${hit.id}`] : [properties.layer, properties.net ?? properties.cell];
  const cells = rows.map(([key, value]) => element("tr", {}, element("th", {}, key), element("td", {}, textOf(value))));
  const row = element(
    "details",
    { open: isOpen, onmouseenter: () => actions.point(hit), onmouseleave: () => actions.point(null) },
    element("summary", {}, title.filter(Boolean).map(textOf).join(" · ")),
    element("table", {}, ...cells),
  );
  if (actions.highlight && properties.net) {
    row.append(element("button", { onclick: () => actions.highlight(properties.net) }, "Highlight this net"));
  }
  return row;
}

export function showResult(result, actions) {
  $("result").hidden = !result;
  $("hint").hidden = Boolean(result);
  if (!result) return;
  const { count, milliseconds, place, hits, downloads } = result;
  $("count").textContent = `${counted(count, "hit")} in ${milliseconds.toPrecision(milliseconds < 100 ? 2 : 4)} ms`;
  $("place").textContent = place + (hits.length < count ? `; the first ${hits.length} are listed` : "");
  const links = downloads.map(([name, href]) => element("a", { href, download: "" }, name));
  $("downloads").replaceChildren(...(links.length ? ["Download", ...links] : []));
  $("hits").replaceChildren(...hits.map((hit, i) => hitRow(hit, i === 0 || hits.length <= 3, actions)));
}
