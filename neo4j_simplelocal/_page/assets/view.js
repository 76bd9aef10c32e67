// A community's picture and table: which scale is shown, and which node is chosen.
class View {
  static ROLES = ["seed", "member", "connector", "near"];
  static MOST_JOINERS = 12; // that are named beside the slider

  // In an overview, the marks are of all cases, so `markNumbers` has each node's number among them, or null.
  constructor(data, steering, saving) {
    Object.assign(this, { data, steering, saving, scales: data.scales, chosen: null, onChange: () => {} });
    this.nodes = data.nodes.map(([key, title, labels, colour, name, values, elementId, hasKey], node) => {
      const markNumber = data.markNumbers ? data.markNumbers[node] : node;
      return { key, title, labels, colour, name, values, elementId, hasKey, markNumber };
    });
    this.picture = new Picture(data, this.nodes, (node) => this.choose(node));
    this.table = new NodeTable(data, steering, (node) => this.choose(node));
    this.table.onChange = () => this.onChange();
    steering.onChange = () => this.showMarks();
    this.slider = Object.assign(document.getElementById("slider"), { max: data.scales.length - 1 });
    this.slider.oninput = () => this.show(Number(this.slider.value));
    document.getElementById("scales").hidden = data.scales.length < 2;
    document.getElementById("save-picture").onclick = () => this.savePicture();
    document.getElementById("save-list").onclick = () => this.saveList();
    document.getElementById("print").onclick = () => print();
    this.show(data.chosen);
  }

  get controls() {
    return { position: this.position, chosen: this.chosen, table: this.table.controls };
  }

  restore({ position, chosen, table }) {
    if (position === undefined) return;
    this.chosen = chosen;
    this.show(position);
    this.table.restore(table);
  }

  // `before` is the position of the row that its path comes from, and `types` are those of that step.
  // `brief` counts its `ties`, where those are long.
  named([node, role, degree, share, inside, ties, score, steps, before, types, brief], position) {
    const rank = View.ROLES.indexOf(role);
    const figures = { degree, share, inside, score, steps };
    return { ...this.nodes[node], ...figures, node, position, role, rank, ties, brief, before, types };
  }

  rowsOf(scale) {
    return (scale.named ??= scale.rows.map((row, position) => this.named(row, position)));
  }

  show(position) {
    this.position = this.slider.value = position;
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
    if (this.picture.isSmall) this.picture.fit();
    this.showJoiners(this.scales[position - 1]);
    this.table.reasons = this.reasons;
    this.table.show(this.rows);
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
    const names = (rows) => listed(rows.map((row) => row.name), View.MOST_JOINERS);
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
    const nodes = new Map(this.rows.map((row) => [row.markNumber, row.node]));
    this.picture.mark([...this.steering.marks].map(([number, mark]) => [nodes.get(number), mark]));
    this.table.refresh();
  }

  choose(node) {
    const row = this.rows.find((one) => one.node === node);
    this.chosen = node;
    this.table.choose(row);
    const hint = "The links between the members. Choose a row or a node to see its path and its own links.";
    document.getElementById("path").replaceChildren(...(row ? this.reasons.summary(row) : [hint]));
    document.getElementById("shares").replaceChildren(...(row ? this.reasons.list(row) : this.reasons.betweenMembers()));
    document.getElementById("path").parentNode.classList.toggle("on-screen", !row); // The printed table has them all.
    const nodesOf = (rows) => rows.map((one) => one.node);
    this.picture.light(row ? nodesOf(this.reasons.pathTo(row)) : [], row ? this.reasons.pairs(row).map(nodesOf) : []);
    this.onChange();
  }

  // The text of a part of the page, for the scale that is shown.
  words(id) {
    return shownText(document.getElementById(id));
  }

  // All the rows of the scale, whatever is searched for.
  saveList() {
    const { reasons, scale } = this;
    const path = (row) => JSON.stringify(row.steps === null ? [] : reasons.pathTo(row).map((step) => step.key));
    const columns = [
      ["node", (row) => (row.hasKey || row.role === "connector" ? row.key : row.elementId)], // A member's can be a seed.
      ["name", (row) => row.title],
      ["labels", (row) => row.labels],
      ["role", (row) => row.role],
      ["score", (row) => row.score],
      ["degree", (row) => row.degree],
      ["share_inside", (row) => row.share],
      ["evidence", (row) => plain(reasons.evidence(row))],
      ["path", path],
      ["mark", (row) => this.steering.marks.get(row.markNumber)],
      ["links", (row) => reasons.text(row)],
      ["element_id", (row) => row.elementId],
    ];
    const said = [["verdict", scale.verdict], ["strength", scale.strength], ["meaning", this.words("verdict")]];
    const ofAll = [...said, ["warnings", this.words("warnings")], ...recordIn("record")];
    const properties = this.data.properties.map((name, i) => [name, (row) => row.values[i]]);
    this.saving.list(this.rows, columns, ofAll, properties);
  }

  savePicture() {
    const above = ["verdict", "warnings"].map((id) => this.words(id));
    const record = recordIn("record").map(([heading, line]) => `${heading}: ${line}`);
    const below = [this.words("extent"), ...this.picture.overlays(), ...record];
    const sheet = new Sheet(this.picture.width);
    sheet.write(this.words("heading"), 17, "bold");
    for (const text of above) sheet.write(text, 13);
    sheet.draw(this.picture.copy(), this.picture.height);
    sheet.legend(document.getElementById("legend").children);
    for (const text of below) sheet.write(text, 11);
    this.saving.picture(sheet.finished(this.words("heading")));
  }
}
