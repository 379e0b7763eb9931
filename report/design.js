// The embedded data, and look-ups on it. The page's scripts are joined into one module, in the order of page.py.

const data = JSON.parse(document.getElementById("data").textContent);
const { names, layers, x, y, upper, lower, costs, pieces, pieceOf, faults } = data;

/** The numbers below `count`, filed under each of the keys that `keysOf` gives them. */
function grouped(count, keysOf) {
  const groups = new Map();
  for (let item = 0; item < count; item++) {
    for (const key of keysOf(item)) {
      if (groups.has(key)) groups.get(key).push(item);
      else groups.set(key, [item]);
    }
  }
  return (key) => groups.get(key) ?? [];
}

const isUplink = (edge) => layers[upper[edge]] !== layers[lower[edge]];
const sitesOfLayer = grouped(names.length, (site) => [layers[site]]);
const linksOfLayer = grouped(upper.length, (edge) => (isUplink(edge) ? [] : [layers[lower[edge]]]));
const uplinksOfLayer = grouped(upper.length, (edge) => (isUplink(edge) ? [layers[lower[edge]]] : []));
const edgesOfPiece = grouped(upper.length, (edge) => [pieceOf[lower[edge]]]);
const edgesOfSite = grouped(upper.length, (edge) => [upper[edge], lower[edge]]);
const faultsOfSite = grouped(faults.length, (fault) => faults[fault].nodes);
const faultySites = [...new Set(faults.flatMap((fault) => fault.nodes))];
const faultyEdges = [...new Set(faults.flatMap((fault) => fault.edges))];
const estimated = new Set(data.estimated);

const twoDecimals = new Intl.NumberFormat("en", {
  minimumFractionDigits: 2,
  maximumFractionDigits: 2,
  trailingZeroDisplay: "stripIfInteger",
});

function amount(value) {
  if (value === null) return "no such link";
  return value < 10 || value >= 1e15 ? String(Number(value.toPrecision(4))) : twoDecimals.format(value);
}

/** An element with `text` as text, never as markup. */
function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}
