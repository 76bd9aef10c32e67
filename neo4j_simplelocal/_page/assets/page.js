// Which scale is shown and which node is chosen.
class Page {
  static ROLES = ["seed", "member", "connector", "near"];
  static MOST_STEPS = 12; // that are written out

  constructor(data) {
    this.scales = data.scales;
    this.nodes = data.nodes.map(([name, title, labels, colour]) => ({ name, title, labels, colour }));
    this.chosen = null;
    this.picture = new Picture(data, this.nodes, (node) => this.choose(node));
    this.steering = new Steering(data, this.nodes, () => this.showMarks());
    this.table = new Table(this.steering, (node) => this.choose(node));
    this.slider = Object.assign(document.getElementById("slider"), { max: data.scales.length - 1, value: data.chosen });
    this.slider.oninput = () => this.show(Number(this.slider.value));
    document.getElementById("scales").hidden = data.scales.length < 2;
    this.show(data.chosen);
  }

  // `before` is the position of the row that its path comes from, and `types` are those of that step.
  named([node, role, degree, share, inside, ties, steps, before, types]) {
    const { name, title, labels } = this.nodes[node];
    const searchable = [name, title, labels, role, ties].join("\n").toLowerCase();
    const rank = Page.ROLES.indexOf(role);
    return { node, name, title, labels, role, rank, degree, share, inside, ties, steps, before, types, searchable };
  }

  show(position) {
    this.scale = this.scales[position];
    this.rows = this.scale.named ??= this.scale.rows.map((row) => this.named(row));
    for (const part of document.querySelectorAll("[data-scale]")) {
      part.toggleAttribute("hidden", Number(part.dataset.scale) !== position);
    }
    const members = `${this.scale.members.toLocaleString("en")} member${this.scale.members === 1 ? "" : "s"}`;
    const name = `${position + 1} of ${this.scales.length}: ${members}${this.scale.chosen ? ", detect's choice" : ""}`;
    document.getElementById("scale-name").textContent = name;
    this.slider.ariaValueText = name;
    this.table.show(this.rows);
    this.choose(this.chosen);
    this.showMarks();
  }

  showMarks() {
    this.steering.show(this.scale.size);
    this.picture.mark(this.steering.marks);
    this.table.refresh();
  }

  choose(node) {
    const row = this.rows.find((one) => one.node === node);
    const say = (...parts) => document.getElementById("path").replaceChildren(...parts);
    this.chosen = node;
    this.table.choose(row);
    if (!row) {
      this.picture.light([]);
      say("Choose a row or a node to see its path from the seed.");
    } else if (row.role === "near") {
      const ties = this.scale.nearTies.filter(([, outsider]) => this.rows[outsider] === row);
      this.picture.light(ties.length ? ties.map(([member]) => [this.rows[member].node, node]) : [[node]]);
      say(element("b", {}, row.name), ` is outside the set. Its ties into it: ${row.ties}.`);
    } else {
      const path = this.pathTo(row);
      this.picture.light([path.map((step) => step.node)]);
      if (row.steps === null) say(element("b", {}, row.name), " has no path from a seed inside the set.");
      else say(...Page.inWords(path), element("br"), `Its ties into the set: ${row.ties || "none"}.`);
    }
  }

  pathTo(row) {
    const backwards = [row];
    while (backwards.at(-1).before !== null) backwards.push(this.rows[backwards.at(-1).before]);
    return backwards.reverse();
  }

  static inWords([seed, ...steps]) {
    const skipped = Math.max(steps.length - Page.MOST_STEPS, 0);
    const words = [element("b", {}, seed.name), steps.length ? "" : " is a seed."];
    if (skipped) words.push(` … ${skipped.toLocaleString("en")} more …`);
    for (const { name, types } of steps.slice(skipped)) {
      words.push(element("span", { className: "note" }, types ? ` –${types}– ` : " – "), element("b", {}, name));
    }
    return words;
  }
}

new Page(JSON.parse(document.getElementById("data").textContent));
