// Which scale is shown and which node is chosen.
class Page {
  static ROLES = ["seed", "member", "connector", "near"];
  static MOST_JOINERS = 12; // that are named beside the slider

  constructor(data) {
    this.scales = data.scales;
    this.nodes = data.nodes.map(([key, title, labels, colour, name, values, elementId]) => {
      return { key, title, labels, colour, name, values, id: elementId ?? key };
    });
    this.chosen = null;
    this.picture = new Picture(data, this.nodes, (node) => this.choose(node));
    this.steering = new Steering(data, this.nodes, () => this.showMarks());
    this.table = new Table(data.properties, this.steering, (node) => this.choose(node));
    this.slider = Object.assign(document.getElementById("slider"), { max: data.scales.length - 1, value: data.chosen });
    this.slider.oninput = () => this.show(Number(this.slider.value));
    document.getElementById("scales").hidden = data.scales.length < 2;
    const saving = new Saving(data);
    document.getElementById("save-picture").onclick = () => saving.picture(this.picture.svg);
    document.getElementById("save-list").onclick = () => saving.list(this.rows, this.reasons, this.steering.marks);
    document.getElementById("print").onclick = () => print();
    this.show(data.chosen);
  }

  // `before` is the position of the row that its path comes from, and `types` are those of that step.
  // `brief` counts its `ties`, where those are long.
  named([node, role, degree, share, inside, ties, score, steps, before, types, brief], position) {
    const rank = Page.ROLES.indexOf(role);
    const figures = { degree, share, inside, score, steps };
    return { ...this.nodes[node], ...figures, node, position, role, rank, ties, brief, before, types };
  }

  rowsOf(scale) {
    return (scale.named ??= scale.rows.map((row, position) => this.named(row, position)));
  }

  show(position) {
    this.scale = this.scales[position];
    this.rows = this.rowsOf(this.scale);
    this.reasons = this.scale.reasons ??= new Reasons(this.rows, this.scale);
    for (const part of document.querySelectorAll("[data-scale]")) {
      part.toggleAttribute("hidden", Number(part.dataset.scale) !== position);
    }
    const members = `${counted(this.scale.members)} member${this.scale.members === 1 ? "" : "s"}`;
    const name = `${position + 1} of ${this.scales.length}: ${members}${this.scale.chosen ? ", detect's choice" : ""}`;
    document.getElementById("scale-name").textContent = name;
    this.slider.ariaValueText = name;
    this.showJoiners(this.scales[position - 1]);
    this.table.show(this.rows, this.reasons);
    this.choose(this.chosen);
    this.showMarks();
  }

  // Against the next smaller scale, if there is one.
  showJoiners(smaller) {
    const membersOf = (rows) => rows.filter((row) => row.role === "seed" || row.role === "member");
    const without = (rows, others) => {
      const nodes = new Set(others.map((row) => row.node));
      return rows.filter((row) => !nodes.has(row.node));
    };
    const [now, before] = [this.rows, smaller ? this.rowsOf(smaller) : this.rows].map(membersOf);
    const [joiners, leavers] = [without(now, before), without(before, now)];
    const names = (rows) => listed(rows.map((row) => row.name), Page.MOST_JOINERS);
    for (const row of joiners) row.isNew = true;
    this.picture.ring(joiners.map((row) => row.node));
    const line = document.getElementById("joins");
    line.hidden = this.scales.length < 2;
    const opening = `${counted(joiners.length)} join at this scale, ringed and marked “new”: `;
    line.replaceChildren(smaller ? opening : "The smallest scale", ...names(joiners), ".");
    if (leavers.length) line.append(" No longer in it: ", ...names(leavers), ".");
  }

  showMarks() {
    this.steering.show(this.scale.size);
    this.picture.mark(this.steering.marks);
    this.table.refresh();
  }

  choose(node) {
    const row = this.rows.find((one) => one.node === node);
    this.chosen = node;
    this.table.choose(row);
    const hint = element("span", { className: "on-screen" }, "Choose a row or a node to see its path and all its links.");
    document.getElementById("path").replaceChildren(...(row ? this.reasons.summary(row) : [hint]));
    document.getElementById("shares").replaceChildren(...(row ? this.reasons.list(row) : []));
    const nodesOf = (rows) => rows.map((one) => one.node);
    this.picture.light(row ? nodesOf(this.reasons.pathTo(row)) : [], row ? this.reasons.pairs(row).map(nodesOf) : []);
  }
}

new Page(JSON.parse(document.getElementById("data").textContent));
