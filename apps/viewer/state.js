// The view, kept in the URL's fragment so that it can be reloaded and shared.

function numbers(text, count) {
  const values = (text ?? "").split(",").map(parseFloat);
  return values.length === count && values.every(Number.isFinite) ? values : null;
}

export function readState() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  return {
    view: numbers(parameters.get("view"), 3), // x, y and zoom
    window: numbers(parameters.get("window"), 4),
    hidden: new Set(parameters.getAll("hide")),
    net: parameters.get("net") ?? "",
  };
}

export function writeState({ view, window, hidden, net }) {
  const pairs = [["view", view], ["window", window], ["net", net], ...[...hidden].map((name) => ["hide", name])];
  const text = new URLSearchParams(pairs.filter(([, value]) => value)).toString();
  history.replaceState(null, "", `#${text.replaceAll("%2C", ",")}`);
}
