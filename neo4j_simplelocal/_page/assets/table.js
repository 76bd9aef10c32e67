// The rows of one scale. Only a page of them is in the document, so that a large community stays quick.
class Table {
  static PAGE = 100;
  static COLLATOR = new Intl.Collator("en", { numeric: true });

  constructor(properties, steering, onChoose) {
    Object.assign(this, { steering, onChoose, sorting: null, direction: 1, chosen: null, pageSize: Table.PAGE });
    this.columns = Table.columns(properties);
    this.search = document.getElementById("search");
    this.body = document.querySelector("tbody");
    this.search.oninput = () => this.arrange();
    this.body.addEventListener("keydown", (event) => this.press(event));
    this.body.addEventListener("focusin", (event) => this.stopAt(event.target.closest("tr")));
    document.getElementById("previous").onclick = () => this.turnTo(this.first - Table.PAGE);
    document.getElementById("next").onclick = () => this.turnTo(this.first + Table.PAGE);
    document.getElementById("mark-keys").hidden = !steering.takesMarks;
    document.getElementById("keep-key").hidden = !steering.offered.includes("keep");
    addEventListener("beforeprint", () => this.showForPrint());
    addEventListener("afterprint", () => this.showForScreen());
    this.addHeadings();
  }

  // Each has a heading, a class, the value that it sorts by, and what a cell shows.
  static columns(properties) {
    const figure = (heading, field, format, kind = "") => [
      ...[heading, `number ${kind}`, (row) => row[field]],
      (row) => [row[field]?.toLocaleString("en", format) ?? "–"],
    ];
    const name = (row) => [isolated(row.title), row.key === row.title ? "" : isolated(row.key, { className: "note" })];
    const role = (row) => [row.role, row.isNew ? element("span", { className: "note new" }, "new") : ""];
    const part = (className, text) => element("span", { className }, ...sentence(text));
    const ties = (row) => (row.brief ? [part("on-screen", row.brief), part("in-print", row.ties)] : sentence(row.ties));
    return [
      ["node", "name", (row) => row.title, name],
      ["labels", "labels minor", (row) => row.labels, (row) => [isolated(row.labels.replaceAll(":", " "))]],
      ["role", "role", (row) => row.rank, role],
      figure("degree", "degree", { maximumSignificantDigits: 4 }, "minor"),
      figure("inside", "share", { style: "percent" }, "minor"),
      figure("score", "score", { maximumSignificantDigits: 2 }, "minor"),
      ["ties", "ties", (row) => row.inside, ties],
      figure("steps", "steps", {}, "least"),
      ...properties.map((property, i) => [
        ...[property, "property", (row) => row.values[i]],
        (row) => [isolated(String(row.values[i] ?? ""))],
      ]),
    ].map(([heading, className, value, content]) => ({ heading, className, value, content }));
  }

  addHeadings() {
    const line = document.querySelector("thead tr");
    for (const column of this.columns) {
      const heading = element("th", { className: column.className }, element("button", {}, column.heading));
      heading.onclick = () => this.sortBy(column, heading);
      line.append(heading);
    }
    if (this.steering.takesMarks) line.append(element("th", { className: "marks" }, "next run"));
    oneStop(line);
  }

  show(rows, reasons) {
    Object.assign(this, { rows, reasons });
    this.arrange();
  }

  sortBy(column, heading) {
    this.direction = this.sorting === column ? -this.direction : 1;
    this.sorting = column;
    document.querySelector("th[aria-sort]")?.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", this.direction > 0 ? "ascending" : "descending");
    this.arrange();
  }

  // What is unknown comes last, in either direction.
  compare(one, other) {
    if (one === null || other === null) return (one === null) - (other === null);
    const areNumbers = typeof one === "number" && typeof other === "number";
    return this.direction * (areNumbers ? one - other : Table.COLLATOR.compare(one, other));
  }

  // Its links count without the names at their other ends, so that a name finds its own row.
  searchable(row) {
    const links = () => this.reasons.lines(row).map(({ before, after }) => plain(before + after));
    const fields = () => [row.key, row.title, row.labels, row.role, row.isNew ? "new" : "", ...links(), ...row.values];
    return (row.searchable ??= folded(fields().join("\n")));
  }

  arrange() {
    const words = folded(this.search.value).split(/\s+/).filter(Boolean);
    this.matches = this.rows.filter((row) => words.every((word) => this.searchable(row).includes(word)));
    if (this.sorting) this.matches.sort((one, other) => this.compare(this.sorting.value(one), this.sorting.value(other)));
    this.turnTo(0);
  }

  showForPrint() {
    this.firstOnScreen ??= this.first;
    this.pageSize = Infinity;
    this.turnTo(0);
  }

  showForScreen() {
    this.pageSize = Table.PAGE;
    this.turnTo(this.firstOnScreen ?? 0);
    this.firstOnScreen = null;
  }

  turnTo(first) {
    const [count, total] = [this.matches.length, this.rows.length];
    const last = Math.min(first + this.pageSize, count);
    this.first = first;
    this.page = this.matches.slice(first, last);
    this.body.replaceChildren();
    for (const row of this.page) this.body.append(this.line(row));
    this.stopAt(this.body.firstChild);
    document.getElementById("rows").scrollTop = 0;
    document.getElementById("previous").disabled = first === 0;
    document.getElementById("next").disabled = last === count;
    oneStop(document.getElementById("table-tools"));
    const matching = count < total ? ` that match “${this.search.value.trim()}”, among ${counted(total)}` : "";
    document.getElementById("row-count").textContent = count
      ? `Rows ${counted(first + 1)}–${counted(last)} of ${counted(count)}${matching}`
      : "No row matches";
    this.refresh();
  }

  line(row) {
    const cells = this.columns.map(({ className, content }) => element("td", { className }, ...content(row)));
    if (this.steering.takesMarks) cells.push(element("td", { className: "marks" }, ...this.steering.buttons(row)));
    const onclick = () => this.onChoose(row.node === this.chosen ? null : row.node);
    return element("tr", { tabIndex: -1, onclick }, ...cells);
  }

  // Tab stops at one row and its buttons, and the arrow keys move among the rows.
  stopAt(line) {
    for (const stop of this.body.querySelectorAll('[tabindex="0"]')) stop.tabIndex = -1;
    for (const stop of line ? [line, ...line.querySelectorAll("button")] : []) stop.tabIndex = 0;
  }

  press(event) {
    if (isShortcut(event)) return;
    const line = event.target.closest("tr");
    const position = this.first + line.sectionRowIndex;
    const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };
    const mark = { k: "keep", x: "exclude" }[event.key.toLowerCase()];
    if (event.key in moves) this.moveTo(position + moves[event.key]);
    else if (mark) line.querySelector(`button.${mark}`)?.click();
    else if (["Enter", " "].includes(event.key) && event.target === line) line.click();
    else return;
    event.preventDefault();
  }

  moveTo(wanted) {
    const position = Math.min(Math.max(wanted, 0), this.matches.length - 1);
    this.lineAt(position).focus();
  }

  lineAt(position) {
    if (position < this.first || position >= this.first + this.page.length) this.turnTo(position - (position % Table.PAGE));
    return this.body.children[position - this.first];
  }

  // Bring the lines up to date with the choice and the marks. They are not made anew, which would lose the focus.
  refresh() {
    for (const [i, line] of [...this.body.children].entries()) {
      const { node } = this.page[i];
      line.setAttribute("aria-current", node === this.chosen);
      for (const button of line.querySelectorAll("button")) {
        button.setAttribute("aria-pressed", this.steering.marks.get(node) === button.className);
      }
    }
  }

  choose(row) {
    this.chosen = row?.node ?? null;
    const position = this.matches.indexOf(row);
    const [line, box] = [position < 0 ? null : this.lineAt(position), document.getElementById("rows")];
    this.refresh();
    if (!line) return;
    this.stopAt(line);
    const top = line.offsetTop - box.scrollTop;
    if (top < 0 || top > box.clientHeight - line.offsetHeight) box.scrollTop = line.offsetTop - box.clientHeight / 2;
  }
}
