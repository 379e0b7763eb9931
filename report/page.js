// The controls round the map: toggles, site details, search, and the lists of violations and paths.

const PAGE_ROWS = 100;
const byId = (id) => document.getElementById(id);

const shown = {
  layers: data.styles.map(() => true),
  uplinks: true,
  bands: data.bands.map(() => true),
  violations: true,
  labels: data.labels,
  candidates: upper.length === 0,
};
const map = new DesignMap(byId("map"), shown);

function addToggle(text, holder, key) {
  const box = Object.assign(element("input"), { type: "checkbox", checked: holder[key] });
  box.onchange = () => {
    holder[key] = box.checked;
    map.repaint();
  };
  const label = element("label");
  label.append(box, text);
  byId("toggles").append(label);
  return box;
}

function swatch({ colour, outline }) {
  const canvas = Object.assign(element("canvas"), { width: 48, height: 48 });
  const context = canvas.getContext("2d");
  context.fillStyle = colour;
  traceShape(context, outline, 24, 26, 15);
  context.fill();
  return canvas;
}

function listed(sites, separator) {
  const text = sites.slice(0, 30).map((site) => names[site]).join(separator);
  return sites.length > 30 ? `${text}${separator}… (${sites.length - 30} more)` : text;
}

function route({ layer, shape, nodes, hubs }) {
  const sites = listed(nodes, shape === "branched" ? ", " : " – ");
  if (shape === "ring") return `Ring: ${sites}`;
  if (data.feasible) return `${names[hubs[0]]} ⇢ ${sites} ⇢ ${names[hubs[1]]}`;
  const kind = { path: "", cycle: "Cycle: ", branched: "Branched: " }[shape];
  return kind + sites + (layer === 1 ? "" : ` (hubs: ${listed(hubs, ", ") || "none"})`);
}

function details(site) {
  const lines = [element("strong", names[site]), element("div", `Layer ${layers[site]}`)];
  const place = data.axes.map(([axis, values]) => `${axis} ${values[site]}`).join(", ");
  lines.push(element("div", estimated.has(site) || !place ? "No coordinates" : place, "note"));
  const edges = edgesOfSite(site);
  for (const edge of edges.slice(0, 8)) {
    const other = upper[edge] === site ? lower[edge] : upper[edge];
    const kind = !isUplink(edge) ? "Link to" : other === upper[edge] ? "Uplink to" : "Hub for";
    const status = data.statuses ? ` (${data.statusNames[data.statuses[edge]]})` : "";
    lines.push(element("div", `${kind} ${names[other]}: ${amount(costs[edge])}${status}`));
  }
  if (edges.length > 8) lines.push(element("div", `and ${edges.length - 8} more`, "note"));
  return [...lines, ...faultsOfSite(site).slice(0, 3).map((fault) => element("div", faults[fault].message, "bad"))];
}

function showDetails(site) {
  const tooltip = byId("tooltip");
  tooltip.hidden = site < 0;
  if (site < 0) return;
  tooltip.replaceChildren(...details(site));
  const beside = (at, size, limit) => `${Math.max(0, at + 16 + size < limit ? at + 16 : at - 16 - size)}px`;
  tooltip.style.left = beside(pixelX(map.view, site), tooltip.offsetWidth, map.view.width);
  tooltip.style.top = beside(pixelY(map.view, site), tooltip.offsetHeight, map.view.height);
}

let chosen = null; // the item of a Listing that is highlighted

/** A table that holds a page of its items' rows at first. Choosing a row highlights its item on the map. */
class Listing {
  constructor(id, items, cellsOf, selectionOf) {
    Object.assign(this, { section: byId(id), all: items, cellsOf, selectionOf });
    this.body = this.section.querySelector("tbody");
    this.more = this.section.querySelector(".more");
    this.more.onclick = () => this.extend();
    this.section.hidden = items.length === 0;
    this.show(items);
  }

  show(items) {
    this.items = items;
    const [count, total] = [items, this.all].map((list) => list.length.toLocaleString("en"));
    this.section.querySelector("small").textContent = count === total ? total : `${count} of ${total}`;
    this.body.replaceChildren();
    this.extend();
  }

  extend() {
    const start = this.body.rows.length;
    for (const item of this.items.slice(start, start + PAGE_ROWS)) {
      const row = Object.assign(this.body.insertRow(), { tabIndex: 0, item });
      row.append(...this.cellsOf(item));
      if (item === chosen) row.setAttribute("aria-current", "true");
      row.onclick = () => (item === chosen ? choose(null, null) : choose(item, this.selectionOf(item), true));
      row.onkeydown = (event) => {
        if (event.key === "Enter") row.click();
      };
    }
    this.more.hidden = this.body.rows.length === this.items.length;
  }
}

function choose(item, selection, reveal = false) {
  chosen = item;
  for (const row of document.querySelectorAll("tr[tabindex]")) {
    if (row.item === item) row.setAttribute("aria-current", "true");
    else row.removeAttribute("aria-current");
  }
  byId("notice").textContent = selection?.nodes.length === 0 ? "This concerns no site on the map." : "";
  map.select(selection, reveal);
}

const sitesOf = (item) => [...item.nodes, ...(item.hubs ?? [])];
const faultCells = (fault) => [element("td", fault.message, "text")];
const pieceCells = (piece) => [
  element("td", piece.layer),
  element("td", route(piece), "text"),
  element("td", piece.size, "number"),
  element("td", amount(piece.cost), "number"),
];
const pieceSelection = (piece) => ({ nodes: [...new Set(sitesOf(piece))], edges: edgesOfPiece(piece.number) });
pieces.forEach((piece, number) => Object.assign(piece, { number, size: piece.nodes.length }));

const pathList = new Listing("paths", [...pieces], pieceCells, pieceSelection);
const faultList = new Listing("violations", faults, faultCells, (fault) => fault);

function sortPaths(button) {
  const heading = button.parentElement;
  const descending = heading.getAttribute("aria-sort") !== "descending";
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
  const order = (a, b) => (a[button.dataset.sort] - b[button.dataset.sort]) * (descending ? -1 : 1);
  pathList.all.sort(order);
  pathList.show(pathList.items.sort(order));
}

/** Highlight the site with the typed name, or else all whose names contain it, and list only what concerns them. */
function search() {
  const wanted = byId("search").value.trim().toLowerCase();
  const matching = (test) => [...names.keys()].filter((site) => test(names[site].toLowerCase()));
  const exact = matching((name) => name === wanted);
  const found = new Set(exact.length ? exact : matching((name) => name.includes(wanted)));
  const concerns = (item) => !wanted || sitesOf(item).some((site) => found.has(site));
  for (const list of [pathList, faultList]) list.show(list.all.filter(concerns));
  choose(null, wanted ? { nodes: [...found], edges: [] } : null, true);
  if (wanted) byId("notice").textContent = `${found.size || "No"} ${found.size === 1 ? "site" : "sites"} found`;
}

data.styles.forEach((style, at) => addToggle(`Layer ${at + 1}`, shown.layers, at).after(swatch(style)));
if (upper.length) addToggle("Uplinks (dashed)", shown, "uplinks");
data.bands.forEach(({ status, colour }, at) => {
  const outline = [[-1.6, -0.7], [1.6, -0.7], [1.6, 0.7], [-1.6, 0.7]];
  addToggle(status === "new" ? "New links" : "Required links", shown.bands, at).after(swatch({ colour, outline }));
});
if (data.candidates.length) addToggle("Possible links", shown, "candidates");
if (faultySites.length) addToggle("Violations", shown, "violations");
addToggle("Names", shown, "labels");

map.onHover = showDetails;
map.onPick = (site) => {
  const piece = pieces[pieceOf[site]] ?? null;
  choose(piece, piece && pieceSelection(piece));
};
byId("zoom-in").onclick = () => map.zoom(1.5);
byId("zoom-out").onclick = () => map.zoom(1 / 1.5);
byId("zoom-fit").onclick = () => map.fit();
byId("search").oninput = search;
for (const button of document.querySelectorAll("[data-sort]")) button.onclick = () => sortPaths(button);
document.onkeydown = (event) => {
  if (event.key === "Escape") choose(null, null);
};
