// Drawing on a canvas. A view maps the site at (x, y) to the pixel (left + x * scale, top - y * scale).

const LABEL_SITES = 400; // a layer is labelled once no more than this many sites of it and above are in view
const CHUNK = 200; // shapes per path: a canvas fills and strokes long paths slowly

const pixelX = (view, site) => view.left + x[site] * view.scale;
const pixelY = (view, site) => view.top - y[site] * view.scale;

function inView(view, site) {
  const [px, py] = [pixelX(view, site), pixelY(view, site)];
  return px > -12 && py > -12 && px < view.width + 12 && py < view.height + 12;
}

function inChunks(context, items, trace, finish) {
  for (let start = 0; start < items.length; start += CHUNK) {
    context.beginPath();
    for (const item of items.slice(start, start + CHUNK)) trace(item);
    finish();
  }
}

/** Add the visible part of a line to the path. Zoomed far in, a whole line would have millions of dashes. */
function traceLine(context, view, u, v) {
  const [px, py] = [pixelX(view, u), pixelY(view, u)];
  const [dx, dy] = [pixelX(view, v) - px || 1e-9, pixelY(view, v) - py || 1e-9];
  const [left, right] = [(-10 - px) / dx, (view.width + 10 - px) / dx];
  const [top, bottom] = [(-10 - py) / dy, (view.height + 10 - py) / dy];
  const from = Math.max(0, Math.min(left, right), Math.min(top, bottom));
  const to = Math.min(1, Math.max(left, right), Math.max(top, bottom));
  if (from >= to) return;
  context.moveTo(px + from * dx, py + from * dy);
  context.lineTo(px + to * dx, py + to * dy);
}

function strokeEdges(context, view, edges, colour, width, dashed = false) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.setLineDash(dashed ? [3 * width + 1, 2 * width + 1] : []);
  inChunks(context, edges, (edge) => traceLine(context, view, upper[edge], lower[edge]), () => context.stroke());
  context.setLineDash([]);
}

function traceShape(context, outline, px, py, radius) {
  if (radius < 1.5) return context.rect(px - 0.9 * radius, py - 0.9 * radius, 1.8 * radius, 1.8 * radius);
  context.moveTo(px + outline.at(-1)[0] * radius, py - outline.at(-1)[1] * radius);
  for (const [dx, dy] of outline) context.lineTo(px + dx * radius, py - dy * radius);
}

function fillSites(context, view, { colour, outline, sites, radius }) {
  Object.assign(context, { fillStyle: colour, strokeStyle: "white", lineWidth: 0.4 * radius });
  const trace = (site) => traceShape(context, outline, pixelX(view, site), pixelY(view, site), radius);
  inChunks(context, sites, trace, () => {
    if (radius > 2.5) context.stroke();
    context.fill();
  });
}

function circleSites(context, view, sites, radiusOf, colour, width) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  const trace = (site) => {
    context.moveTo(pixelX(view, site) + radiusOf(site), pixelY(view, site));
    context.arc(pixelX(view, site), pixelY(view, site), radiusOf(site), 0, 2 * Math.PI);
  };
  inChunks(context, sites.filter((site) => inView(view, site)), trace, () => context.stroke());
}

/** Each layer's style and its sites in view, with a marker radius that suits the room they have. */
function layersInView(view, shown) {
  let crowd = 0;
  return data.styles.map((style, at) => {
    const sites = shown.layers[at] ? sitesOfLayer(at + 1).filter((site) => inView(view, site)) : [];
    crowd += sites.length;
    const room = Math.sqrt((view.width * view.height) / (crowd + 1));
    const radius = Math.min(4.2 + 2.8 * style.weight, 0.2 * room ** 0.76);
    return { ...style, layer: at + 1, sites, crowd, radius, width: radius * (0.36 + 0.1 * style.weight) };
  });
}

/** Stroke the lines between `ends`, taken two at a time, that `wanted` accepts. */
function strokePairs(context, view, ends, wanted, colour, width) {
  const starts = [];
  for (let at = 0; at < ends.length; at += 2) {
    if (wanted(layers[ends[at]], layers[ends[at + 1]])) starts.push(at);
  }
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  inChunks(context, starts, (at) => traceLine(context, view, ends[at], ends[at + 1]), () => context.stroke());
}

function paintCandidates(context, view, shown) {
  const wanted = (a, b) => shown.layers[a - 1] && shown.layers[b - 1];
  strokePairs(context, view, data.candidates, wanted, data.candidateColour, 0.6);
}

/** The bands beneath required and new links. */
function paintBands(context, view, shown, visible) {
  for (const { colour, ends } of data.bands.filter((_, at) => shown.bands[at])) {
    for (const { layer, width } of visible) {
      const wanted = (a, b) => Math.max(a, b) === layer && (shown.uplinks || a === b);
      strokePairs(context, view, ends, wanted, colour, width + Math.min(6, 4 * width));
    }
  }
}

/** How squarely a site's links leave it in a direction: 1 if one runs along it, 0 if none leans that way. */
function obstruction(site, [dx, dy]) {
  const leanings = edgesOfSite(site).slice(0, 20).map((edge) => {
    const other = upper[edge] + lower[edge] - site;
    const [ex, ey] = [x[other] - x[site], y[site] - y[other]];
    return (ex * dx + ey * dy) / (Math.hypot(ex, ey) || 1);
  });
  return Math.max(0, ...leanings);
}

/**
 * Name sites on a free side away from their links, upper layers first. Occupied space is kept on a coarse grid.
 * Returns the side of each named site. A site in `settled` keeps the side that it has there.
 */
function paintLabels(context, view, visible, settled = new Map()) {
  const [taken, placed] = [new Set(), new Map()];
  const cells = (left, top, width, height) => {
    const found = [];
    for (let column = Math.round(left / 3); column < (left + width) / 3 - 0.5; column++) {
      for (let row = Math.round(top / 3); row < (top + height) / 3 - 0.5; row++) found.push(column * 1e4 + row);
    }
    return found;
  };
  const take = (box) => cells(...box).forEach((cell) => taken.add(cell));
  const labelled = visible.filter(({ crowd }) => crowd <= (visible.at(-1).crowd > LABEL_SITES ? 40 : LABEL_SITES));
  for (const { sites, radius } of labelled) {
    for (const site of sites) take([pixelX(view, site) - radius, pixelY(view, site) - radius, 2 * radius, 2 * radius]);
  }
  Object.assign(context, { fillStyle: "#1c2128", strokeStyle: "white", lineWidth: 3, textBaseline: "middle" });
  for (const { layer, sites } of labelled) {
    context.font = `${layer === 1 ? "bold " : ""}12px system-ui, sans-serif`;
    for (const site of sites) {
      const text = names[site].length > 28 ? `${names[site].slice(0, 27)}…` : names[site];
      const [px, py] = [pixelX(view, site), pixelY(view, site)];
      const gap = (layer === 1 ? 11 : 9) + (faultsOfSite(site).length ? 4 : 0);
      const { width } = context.measureText(text);
      const sides = [[1, 0], [-1, 0], [0, -1], [0, 1]].sort((a, b) => obstruction(site, a) - obstruction(site, b));
      const corner = ([dx, dy]) => [px + dx * gap + ((dx - 1) * width) / 2, py + dy * (gap + 6) - 6];
      const free = ([left, top]) =>
        left > 0 && left + width < view.width && !cells(left, top, width, 12).some((cell) => taken.has(cell));
      const side = settled.get(site) ?? sides.find((side) => free(corner(side)));
      if (!side) continue;
      const [left, top] = corner(side);
      placed.set(site, side);
      take([left - 3, top, width + 6, 12]);
      context.strokeText(text, left, top + 6);
      context.fillText(text, left, top + 6);
    }
  }
  return placed;
}

function paintScaleBar(context, view) {
  const pixelsPerKm = view.scale * data.unitsPerKm;
  const power = 10 ** Math.floor(Math.log10(120 / pixelsPerKm));
  const km = power * ([5, 2].find((step) => step * power * pixelsPerKm <= 120) ?? 1);
  Object.assign(context, { fillStyle: "#59636e", font: "12px system-ui, sans-serif", textBaseline: "middle" });
  context.fillRect(16, view.height - 16, km * pixelsPerKm, 2);
  context.fillText(`${amount(km)} km`, 22 + km * pixelsPerKm, view.height - 15);
}

/** Paint all but the selection. Returns what was visible of each layer, and the sides of the labels. */
function paintDesign(context, view, shown) {
  const visible = layersInView(view, shown);
  const bottomUp = visible.filter(({ layer }) => shown.layers[layer - 1]).reverse();
  const isShown = (site) => shown.layers[layers[site] - 1];
  const marked = shown.violations ? faultySites.filter((site) => isShown(site) && inView(view, site)) : [];
  const prominence = Math.min(1, 14 / Math.sqrt(marked.length));
  context.lineJoin = "round";
  paintBands(context, view, shown, bottomUp);
  if (shown.candidates) paintCandidates(context, view, shown);
  if (shown.violations) {
    const edges = faultyEdges.filter((edge) => isShown(lower[edge]) && (shown.uplinks || !isUplink(edge)));
    strokeEdges(context, view, edges, `${data.violationColour}4d`, 8 * prominence);
  }
  // A crowded layer is paler and lies beneath the links of the layers above it.
  const crowded = ({ radius }) => radius < 2.2;
  for (const style of bottomUp) {
    const { layer, colour, width } = style;
    if (shown.uplinks) strokeEdges(context, view, uplinksOfLayer(layer), colour, 0.75 * width, true);
    strokeEdges(context, view, linksOfLayer(layer), colour, width);
    if (crowded(style)) fillSites(context, view, { ...style, colour: `${colour}b3` });
  }
  for (const style of bottomUp) if (!crowded(style)) fillSites(context, view, style);
  const around = (site) => Math.max(1.2 * visible[layers[site] - 1].radius, 4 * prominence) + 4 * prominence;
  circleSites(context, view, marked, around, "white", 5 * prominence);
  circleSites(context, view, marked, around, data.violationColour, 1.8 * prominence);
  const sides = shown.labels ? paintLabels(context, view, visible) : null;
  if (data.unitsPerKm) paintScaleBar(context, view);
  return { visible, sides };
}

/** Fade the picture, and repaint the selection over it on a yellow band, with labels unless `sides` is null. */
function paintSelection(context, view, { nodes, edges }, sides) {
  context.fillStyle = "#ffffffa6";
  context.fillRect(0, 0, view.width, view.height);
  Object.assign(context, { lineCap: "round", lineJoin: "round" });
  const sites = nodes.filter((site) => inView(view, site));
  const size = Math.min(1, 20 / Math.sqrt(sites.length));
  strokeEdges(context, view, edges, "#f0e442", 12 * size);
  circleSites(context, view, sites, () => 6 * size, "#f0e442", 12 * size);
  context.lineCap = "butt";
  let crowd = 0;
  const chosen = data.styles.map((style, at) => {
    const own = edges.filter((edge) => layers[lower[edge]] === at + 1);
    strokeEdges(context, view, own.filter(isUplink), style.colour, 2 * size, true);
    strokeEdges(context, view, own.filter((edge) => !isUplink(edge)), style.colour, 2.5 * size);
    const members = sites.filter((site) => layers[site] === at + 1);
    return { ...style, layer: at + 1, sites: members, crowd: (crowd += members.length), radius: 6 * size };
  });
  for (const style of chosen) fillSites(context, view, style);
  if (sides) paintLabels(context, view, chosen, sides);
}
