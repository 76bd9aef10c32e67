// The drawing is in the page already. This zooms it, and draws paths and marks over it.
class Picture {
  static MOST_UNSEEN = 6; // nodes of a path that are added where the drawing leaves them out
  static SMALL = 450; // pixels across

  constructor(data, nodes, onChoose) {
    Object.assign(this, { places: data.places, zooms: data.zooms, nodes });
    this.svg = document.getElementById("picture");
    const { width, height } = this.svg.viewBox.baseVal;
    Object.assign(this, { width, height });
    this.look(width / 2, height / 2, 1);
    new ResizeObserver(() => this.look(this.x, this.y, this.zoom)).observe(this.svg);
    document.getElementById("zoom-in").onclick = () => this.look(this.x, this.y, this.zoom * 1.5);
    document.getElementById("zoom-out").onclick = () => this.look(this.x, this.y, this.zoom / 1.5);
    document.getElementById("fit").onclick = () => this.fit();
    this.svg.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    this.svg.onpointerdown = () => (this.dragged = 0);
    this.svg.onpointermove = (event) => event.buttons === 1 && this.drag(event);
    this.svg.onclick = (event) => this.dragged > 4 || onChoose(Picture.nodeAt(event));
    this.svg.onpointerover = (event) => this.nameOnHover(event);
    this.svg.addEventListener("keydown", (event) => this.press(event));
    oneStop(document.getElementById("picture-tools"));
  }

  static nodeAt(event) {
    const shape = event.target.closest("[data-node]");
    return shape ? Number(shape.dataset.node) : null;
  }

  static add(parent, tag, attributes, text = "") {
    const made = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.textContent = text;
    return made;
  }

  get shown() {
    return this.svg.querySelector("[data-scale]:not([hidden])");
  }

  // As on a phone, where captions must be larger beside the drawing to be read.
  get isSmall() {
    return this.svg.clientWidth < Picture.SMALL;
  }

  shapeOf(node) {
    return this.shown.querySelector(`[data-node="${node}"]`);
  }

  look(x, y, zoom) {
    const within = (value, least, most) => Math.min(Math.max(value, least), most);
    this.zoom = within(zoom, 1, 1.5 * this.zooms.at(-1));
    const [width, height] = [this.width / this.zoom, this.height / this.zoom];
    this.x = within(x, width / 2, this.width - width / 2);
    this.y = within(y, height / 2, this.height - height / 2);
    this.svg.setAttribute("viewBox", `${this.x - width / 2} ${this.y - height / 2} ${width} ${height}`);
    const ofCaptions = this.isSmall ? this.zoom * this.zooms[0] : this.zoom;
    this.svg.style.setProperty("--zoom", ofCaptions);
    this.svg.dataset.zoom = this.zooms.findLast((level) => level <= ofCaptions);
  }

  fit() {
    const box = this.shown.getBBox();
    const zoom = 0.95 * Math.min(this.width / box.width, this.height / box.height);
    this.look(box.x + box.width / 2, box.y + box.height / 2, zoom);
  }

  // A plain wheel scrolls the page. With Ctrl, or as a pinch, it zooms around the pointer.
  wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    const factor = Math.exp(-event.deltaY / 200);
    this.look(pointer.x + (this.x - pointer.x) / factor, pointer.y + (this.y - pointer.y) / factor, this.zoom * factor);
  }

  drag({ movementX, movementY }) {
    this.dragged += Math.hypot(movementX, movementY);
    const pixels = this.svg.getScreenCTM().a;
    this.look(this.x - movementX / pixels, this.y - movementY / pixels, this.zoom);
  }

  // The arrow keys move it once it is zoomed in.
  press(event) {
    const [across, down] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
    if (across === undefined || isShortcut(event) || this.zoom === 1) return;
    const step = this.width / this.zoom / 10;
    this.look(this.x + across * step, this.y + down * step, this.zoom);
    event.preventDefault();
  }

  nameOnHover(event) {
    const node = Picture.nodeAt(event);
    if (node === null || this.shapeOf(node).querySelector("title")) return;
    const { key, title, labels } = this.nodes[node];
    Picture.add(this.shapeOf(node), "title", {}, [...new Set([title, key, labels])].join("\n").trim());
  }

  // A path is a list of nodes, and `ties` are pairs of them. With an empty path, the picture is plain again.
  light(path, ties) {
    const [layer, thin] = [document.getElementById("lit"), document.getElementById("tied")];
    layer.replaceChildren();
    thin.replaceChildren();
    this.svg.classList.toggle("lit", path.length > 0);
    const line = (parent, from, to, kind = "") => {
      Picture.add(parent, "line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y, class: kind });
    };
    const drawn = ties.filter((pair) => pair.every((node) => this.isDrawn(node))).map((pair) => this.placed(pair));
    for (const [from, to] of drawn) line(thin, from, to);
    const along = this.placed(path);
    for (const [i, to] of along.slice(1).entries()) line(layer, along[i], to, to.step - along[i].step > 1 ? "unseen" : "");
    const stops = new Map([...[...along].reverse(), ...drawn.flat()].map((stop) => [stop.node, stop]));
    for (const { node, x, y, radius } of stops.values()) {
      const shape = this.shapeOf(node)?.cloneNode(true);
      if (shape) layer.appendChild(shape).removeAttribute("data-node");
      else Picture.add(layer, "circle", { cx: x, cy: y, r: radius, fill: this.nodes[node].colour });
    }
    this.caption(layer, [...stops.values()]);
  }

  // The chosen node comes first. A caption that would cover an earlier one is left out.
  caption(layer, stops) {
    const boxes = [];
    for (const { node, x, y, radius } of stops) {
      const title = this.nodes[node].title;
      const short = title.length > 24 ? `${title.slice(0, 23)}…` : title;
      const text = Picture.add(layer, "text", { x, y: y + 1.2 * radius, dy: "1em" }, short);
      const box = text.getBBox();
      const covers = (other) =>
        box.x < other.x + other.width && other.x < box.x + box.width && Math.abs(box.y - other.y) < box.height;
      if (boxes.some(covers)) text.remove();
      else boxes.push(box);
    }
  }

  // The end of a path may not be drawn. It goes on from the last node that is, turning inwards to stay in view.
  placed(path) {
    const stops = [];
    for (const [step, node] of path.entries()) {
      const [x, y, radius] = this.places[node] ?? [];
      if (x !== undefined) stops.push({ node, step, x, y, radius });
    }
    const last = stops.at(-1) ?? { step: -1, x: this.width / 2, y: this.height / 4 };
    const angle = Math.atan2(this.height / 2 - last.y, this.width / 2 - last.x) + 1.2;
    const first = Math.max(last.step + 1, path.length - Picture.MOST_UNSEEN);
    for (let step = first; step < path.length; step++) {
      const distance = 32 * (step - first + 1);
      const [x, y] = [last.x + distance * Math.cos(angle), last.y + distance * Math.sin(angle)];
      stops.push({ node: path[step], step, x, y, radius: 5 });
    }
    return stops;
  }

  isDrawn(node) {
    return node in this.places && this.shapeOf(node) !== null;
  }

  ring(nodes) {
    const layer = document.getElementById("joined");
    layer.replaceChildren();
    for (const [cx, cy, radius] of nodes.filter((node) => this.isDrawn(node)).map((node) => this.places[node])) {
      Picture.add(layer, "circle", { cx, cy, r: 1.45 * radius });
    }
  }

  // As it is shown.
  copy() {
    const copy = this.svg.cloneNode(true);
    copy.querySelectorAll("[hidden]").forEach((part) => part.remove());
    return copy;
  }

  // A sentence for each kind of sign that is drawn over it.
  overlays() {
    const meanings = {
      joined: "Those that join at this scale are ringed.",
      lit: "The path and the links of one node are lit.",
      marks: "✓ is marked to keep in the next run, and ✕ to exclude.",
    };
    return Object.keys(meanings).filter((id) => document.getElementById(id).firstChild).map((id) => meanings[id]);
  }

  mark(marks) {
    const layer = document.getElementById("marks");
    layer.replaceChildren();
    for (const [node, mark] of marks) {
      if (!this.isDrawn(node)) continue;
      const [x, y, radius] = this.places[node];
      Picture.add(layer, "text", { x: x + radius, y: y - radius / 2, class: mark }, mark === "keep" ? "✓" : "✕");
    }
  }
}
