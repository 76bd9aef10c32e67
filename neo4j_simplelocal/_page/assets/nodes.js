// The table of one scale's nodes.
class NodeTable extends Table {
  keys = { k: "keep", x: "exclude" }; // each with the class of the button that it presses

  constructor(data, steering, onChoose) {
    super("", NodeTable.columns(data, steering), "Row");
    Object.assign(this, { steering, onChoose });
    document.getElementById("mark-keys").hidden = !steering.takesMarks;
    document.getElementById("keep-key").hidden = !steering.offered.includes("keep");
  }

  static columns({ properties, via, seedsCanBeMarked }, steering) {
    const figure = (heading, field, format, kind = "") => [
      ...[heading, `number ${kind}`, (row) => row[field]],
      (row) => [row[field]?.toLocaleString("en", format) ?? "–"],
    ];
    const name = (row) => [isolated(row.title), row.key === row.title ? "" : isolated(row.key, { className: "note" })];
    const role = (row) => [row.role, row.isNew ? element("span", { className: "note new" }, "new") : ""];
    const ties = (row, table) => [
      ...sentence(row.brief && !table.isPrinting ? row.brief : table.reasons.evidence(row)),
      ...properties.flatMap((property, i) => (row.values[i] === null ? [] : NodeTable.underTies(property, row.values[i]))),
    ];
    const marks = (row) => {
      if (row.markNumber === null || (row.role === "seed" && !seedsCanBeMarked)) return [];
      return steering.buttons(row.markNumber, row.role === "connector" && via ? ["exclude"] : steering.offered);
    };
    const wholeAtLeast = { maximumSignificantDigits: 4, maximumFractionDigits: 0, roundingPriority: "morePrecision" };
    const own = [
      ["node", "name", (row) => row.title, name],
      ["labels", "labels minor", (row) => row.labels, (row) => [isolated(row.labels.replaceAll(":", " "))]],
      ["role", "role", (row) => row.rank, role],
      figure("degree", "degree", wholeAtLeast, "minor"),
      figure("inside", "share", { style: "percent" }, "minor"),
      figure("score", "score", { maximumSignificantDigits: 2 }, "minor"),
      ["ties", "ties", (row) => row.inside, ties],
      figure("steps", "steps", {}, "least"),
    ];
    const stored = distinctFrom(own.map(([heading]) => heading), properties).map((heading, i) => [
      ...[heading, "property", (row) => row.values[i]],
      (row) => [isolated(String(row.values[i] ?? ""))],
    ]);
    return [...own, ...stored, ...(steering.takesMarks ? [["next run", "marks", null, marks]] : [])];
  }

  // On paper and on a phone, where there is no room for more columns, it stands under the ties.
  static underTies(property, value) {
    return element("span", { className: "under-ties" }, isolated(property), ": ", isolated(String(value)));
  }

  // Its links count without the names at their other ends, so that a name finds its own row.
  searchable(row) {
    const links = () => this.reasons.lines(row).map(({ before, after }) => plain(before + after));
    const fields = () => [row.key, row.title, row.labels, row.role, row.isNew ? "new" : "", ...links(), ...row.values];
    return (row.searchable ??= folded(fields().join("\n")));
  }

  pick(row) {
    this.onChoose(row === this.chosen ? null : row.node);
  }

  refreshLine(line, row) {
    for (const button of line.querySelectorAll("button")) {
      button.setAttribute("aria-pressed", this.steering.marks.get(row.markNumber) === button.className);
    }
  }

  choose(row) {
    this.chosen = row ?? null;
    const position = this.matches.indexOf(row);
    const [line, box] = [position < 0 ? null : this.lineAt(position), document.getElementById("rows")];
    this.refresh();
    if (!line) return;
    this.stopAt(line);
    const top = line.offsetTop - box.scrollTop;
    if (top < 0 || top > box.clientHeight - line.offsetHeight) box.scrollTop = line.offsetTop - box.clientHeight / 2;
  }
}
