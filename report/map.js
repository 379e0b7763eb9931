// The map's view, and moving it by mouse, touch and keyboard.

const SLOW_PAINT_MS = 35;

class DesignMap {
  view = { left: 0, top: 0, scale: 1, width: 0, height: 0 };
  selection = null;
  hovered = -1;
  onHover = () => {};
  onPick = () => {};
  #picture = document.createElement("canvas"); // the design as last painted, under #paintedView
  #paintedView = null;
  #visible = [];
  #labelSides = null;
  #slow = false;
  #frame = 0;
  #settling = 0;

  constructor(canvas, shown) {
    Object.assign(this, { canvas, shown });
    new ResizeObserver(() => this.#resize()).observe(canvas);
    this.#followPointers();
    this.#followKeys();
  }

  /** Paint the design afresh at the next frame. */
  repaint() {
    this.#paintedView = null;
    this.#requestFrame();
  }

  /** Highlight `{nodes, edges}`, or nothing; with `reveal`, bring it into view. */
  select(selection, reveal = false) {
    this.selection = selection?.nodes.length ? selection : null;
    if (this.selection && reveal) this.#reveal(selection.nodes);
    this.#requestFrame();
  }

  fit() {
    const { scale, centre } = this.#framing(names.keys());
    this.#centre(centre, scale);
  }

  zoom(factor, px = this.view.width / 2, py = this.view.height / 2) {
    const { left, top, scale } = this.view;
    const applied = Math.min(Math.max(scale * factor, 50 / data.extent), 500) / scale;
    this.#move({ left: px + (left - px) * applied, top: py + (top - py) * applied, scale: scale * applied });
  }

  pan(dx, dy) {
    this.#move({ left: this.view.left + dx, top: this.view.top + dy });
  }

  #framing(sites) {
    let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
    for (const site of sites) {
      [west, east] = [Math.min(west, x[site]), Math.max(east, x[site])];
      [south, north] = [Math.min(south, y[site]), Math.max(north, y[site])];
    }
    const [width, height] = [Math.max(this.view.width - 110, 50), Math.max(this.view.height - 70, 50)];
    const scale = Math.min(width / (east - west || 1), height / (north - south || 1));
    return { scale, centre: [(west + east) / 2, (south + north) / 2] };
  }

  /** Zoom no closer than to about sixty sites, so that the selection keeps its surroundings. */
  #reveal(sites) {
    const whole = this.#framing(names.keys()).scale;
    const { scale, centre } = this.#framing(sites);
    const wanted = Math.min(0.8 * scale, whole * Math.sqrt(names.length / 60));
    if (wanted < 1.5 * whole) this.fit();
    else this.#centre(centre, wanted);
  }

  #centre([cx, cy], scale) {
    this.#move({ left: this.view.width / 2 - cx * scale, top: this.view.height / 2 + cy * scale, scale });
    this.repaint();
  }

  /** While a large design moves, its last picture is stretched; it is painted again once the view rests. */
  #move(change) {
    Object.assign(this.view, change);
    this.#hover(-1);
    clearTimeout(this.#settling);
    if (!this.#slow) return this.repaint();
    this.#settling = setTimeout(() => this.repaint(), 150);
    this.#requestFrame();
  }

  #resize() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width || !height) return;
    for (const canvas of [this.canvas, this.#picture]) {
      canvas.width = Math.round(width * devicePixelRatio);
      canvas.height = Math.round(height * devicePixelRatio);
    }
    Object.assign(this.view, { width, height });
    this.fit();
  }

  #requestFrame() {
    this.canvas.setAttribute("aria-busy", "true");
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.view.width) this.#show();
    });
  }

  #cleared(canvas) {
    const context = canvas.getContext("2d");
    context.setTransform(canvas.width / this.view.width, 0, 0, canvas.height / this.view.height, 0, 0);
    context.fillStyle = "white";
    context.fillRect(0, 0, this.view.width, this.view.height);
    return context;
  }

  #show() {
    const { view } = this;
    const [began, stale] = [performance.now(), !this.#paintedView];
    if (stale) {
      const { visible, sides } = paintDesign(this.#cleared(this.#picture), view, this.shown);
      [this.#visible, this.#labelSides] = [visible, sides];
      this.#paintedView = { ...view };
    }
    const context = this.#cleared(this.canvas);
    const { left, top, scale } = this.#paintedView;
    const stretch = view.scale / scale;
    const corner = [view.left - left * stretch, view.top - top * stretch];
    context.drawImage(this.#picture, ...corner, view.width * stretch, view.height * stretch);
    if (stale) this.#slow = performance.now() - began > SLOW_PAINT_MS || this.#visible.at(-1).crowd > 3000;
    if (this.selection) paintSelection(context, view, this.selection, this.#labelSides);
    if (this.hovered >= 0) circleSites(context, view, [this.hovered], () => 11, "#1c2128", 1.5);
    this.canvas.setAttribute("aria-busy", String(left !== view.left || top !== view.top || stretch !== 1));
  }

  /** The nearest visible site within reach of a pixel, or -1. Of sites on one spot, the upper layer's wins. */
  #siteAt(px, py) {
    let [best, least] = [-1, 14 ** 2];
    for (const { sites } of this.#visible) {
      for (const site of sites) {
        const distance = (pixelX(this.view, site) - px) ** 2 + (pixelY(this.view, site) - py) ** 2;
        if (distance < least) [best, least] = [site, distance];
      }
    }
    return best;
  }

  #hover(site) {
    if (site === this.hovered) return;
    this.hovered = site;
    this.canvas.classList.toggle("pointing", site >= 0);
    this.onHover(site);
    this.#requestFrame();
  }

  #followPointers() {
    const { canvas } = this;
    const pressed = new Map();
    let travelled = 0;
    canvas.onpointerdown = (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
      if (pressed.size === 1) travelled = 0;
    };
    canvas.onpointermove = ({ pointerId, offsetX, offsetY }) => {
      if (!pressed.has(pointerId)) return this.#hover(this.#siteAt(offsetX, offsetY));
      const [px, py] = pressed.get(pointerId);
      const other = [...pressed].find(([id]) => id !== pointerId)?.[1];
      pressed.set(pointerId, [offsetX, offsetY]);
      travelled += Math.hypot(offsetX - px, offsetY - py);
      if (!other) return this.pan(offsetX - px, offsetY - py);
      const spread = (a, b) => Math.hypot(a - other[0], b - other[1]) || 1;
      this.zoom(spread(offsetX, offsetY) / spread(px, py), ...other);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => {
      if (!pressed.delete(event.pointerId) || travelled > 4 || event.type !== "pointerup") return;
      this.#hover(this.#siteAt(event.offsetX, event.offsetY));
      this.onPick(this.hovered);
    };
    canvas.onpointerleave = (event) => {
      if (event.pointerType === "mouse") this.#hover(-1);
    };
    canvas.ondblclick = (event) => this.zoom(2, event.offsetX, event.offsetY);
    const wheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), event.offsetX, event.offsetY);
    };
    canvas.addEventListener("wheel", wheel, { passive: false });
  }

  #followKeys() {
    const actions = {
      ArrowLeft: () => this.pan(60, 0),
      ArrowRight: () => this.pan(-60, 0),
      ArrowUp: () => this.pan(0, 60),
      ArrowDown: () => this.pan(0, -60),
      "+": () => this.zoom(1.5),
      "=": () => this.zoom(1.5),
      "-": () => this.zoom(1 / 1.5),
      0: () => this.fit(),
    };
    this.canvas.onkeydown = (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !actions[event.key]) return;
      event.preventDefault();
      actions[event.key]();
    };
  }
}
