// A picture to save, put together from the top down: lines of text, the drawing and its legend, on white.
class Sheet {
  static MARGIN = 16;

  constructor(width) {
    Object.assign(this, { width, y: Sheet.MARGIN / 2, ruler: element("canvas").getContext("2d") });
    this.svg = document.createElementNS(document.getElementById("picture").namespaceURI, "svg");
  }

  widthOf(text, size, weight = "normal") {
    this.ruler.font = `${weight} ${size}px sans-serif`;
    return this.ruler.measureText(text).width;
  }

  text(text, x, size, weight = "normal") {
    const font = { "font-family": "sans-serif", "font-size": size, "font-weight": weight, fill: "#1f2933" };
    Picture.add(this.svg, "text", { x, y: this.y, ...font }, text);
  }

  // A word that is wider than a line is broken. A viewer may have wider letters, so lines leave some room.
  write(text, size, weight) {
    const fits = (line) => this.widthOf(line, size, weight) < 0.95 * this.width;
    const lines = [""];
    for (const piece of text.split(/(?<=\s)/).flatMap((word) => (fits(word) ? [word] : [...word]))) {
      if (!fits(lines.at(-1) + piece)) lines.push("");
      lines[lines.length - 1] += piece;
    }
    for (const line of lines.filter(Boolean)) {
      this.y += 1.4 * size;
      this.text(line, 0, size, weight);
    }
  }

  draw(svg, height) {
    this.place(svg, { x: 0, y: this.y + 8, width: this.width, height });
    this.y += height + 8;
  }

  // Each entry is an element with a sample and its name.
  legend(entries) {
    let x = Infinity;
    for (const entry of entries) {
      const name = entry.textContent.trim();
      const width = 36 + this.widthOf(name, 12);
      if (x + width > this.width) [x, this.y] = [0, this.y + 22];
      this.place(entry.querySelector("svg").cloneNode(true), { x, y: this.y - 14 });
      this.text(name, x + 22, 12);
      x += width;
    }
    this.y += 8;
  }

  place(svg, box) {
    for (const [name, value] of Object.entries(box)) svg.setAttribute(name, value);
    this.svg.append(svg);
  }

  finished(title) {
    const [x, width, height] = [-Sheet.MARGIN, this.width + 2 * Sheet.MARGIN, Math.ceil(this.y + Sheet.MARGIN)];
    this.svg.setAttribute("viewBox", `${x} 0 ${width} ${height}`);
    this.svg.prepend(
      Picture.add(this.svg, "title", {}, title),
      Picture.add(this.svg, "style", {}, document.getElementById("picture-style").textContent),
      Picture.add(this.svg, "rect", { x, width, height, fill: "#fff" }),
    );
    return this.svg;
  }
}
