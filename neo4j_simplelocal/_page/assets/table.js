// Rows that can be sorted, searched and walked by keyboard. Only a page of them is in the document, so that a long
// table stays quick. A subclass has `searchable(row)`, `pick(row)`, `keys` and `refreshLine(line, row)`.
class Table {
  static PAGE = 100;
  static COLLATOR = new Intl.Collator("en", { numeric: true });
  static present = new Map(); // by prefix

  // The ids of its parts begin with `prefix`. A column has a heading, a class, the value that it sorts by if it does,
  // and what a cell shows.
  constructor(prefix, columns, noun) {
    this.part = (name) => document.getElementById(prefix + name);
    this.columns = columns.map(([heading, className, value, content]) => ({ heading, className, value, content }));
    Object.assign(this, { noun, sorting: null, direction: 1, chosen: null, isPrinting: false, onChange: () => {} });
    this.search = this.part("search");
    this.body = this.part("rows").querySelector("tbody");
    this.search.oninput = () => this.arrange();
    this.body.addEventListener("keydown", (event) => this.press(event));
    this.body.addEventListener("focusin", (event) => this.stopAt(event.target.closest("tr")));
    this.part("previous").onclick = () => this.turnTo(this.first - Table.PAGE);
    this.part("next").onclick = () => this.turnTo(this.first + Table.PAGE);
    this.addHeadings();
    Table.present.set(prefix, this);
  }

  addHeadings() {
    this.headings = this.columns.map(({ heading, className, value }, column) => {
      if (!value) return element("th", { className }, heading);
      const onclick = () => this.sortBy(column, this.sorting === column ? -this.direction : 1);
      return element("th", { className, onclick }, element("button", {}, heading));
    });
    this.part("rows").querySelector("thead tr").append(...this.headings);
    oneStop(this.headings[0].parentNode);
  }

  get controls() {
    return { words: this.search.value, sorting: this.sorting, direction: this.direction, first: this.first };
  }

  restore({ words, sorting, direction, first }) {
    this.search.value = words;
    this.sortBy(sorting, direction);
    this.turnTo(first);
  }

  show(rows) {
    this.rows = rows;
    this.arrange();
  }

  sortBy(column, direction) {
    this.headings[this.sorting]?.removeAttribute("aria-sort");
    Object.assign(this, { sorting: column, direction });
    this.headings[column]?.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    this.arrange();
  }

  // What is unknown comes last, in either direction.
  compare(one, other) {
    if (one === null || other === null) return (one === null) - (other === null);
    const areNumbers = typeof one === "number" && typeof other === "number";
    return this.direction * (areNumbers ? one - other : Table.COLLATOR.compare(one, other));
  }

  arrange() {
    this.words = folded(this.search.value).split(/\s+/).filter(Boolean);
    this.matches = this.rows.filter((row) => this.words.every((word) => this.searchable(row).includes(word)));
    const value = this.columns[this.sorting]?.value;
    if (value) this.matches.sort((one, other) => this.compare(value(one), value(other)));
    this.turnTo(0);
  }

  // On paper it has all the rows that match, in full.
  showFor(isPrinting) {
    if (isPrinting === this.isPrinting || this.body.closest("[hidden]")) return;
    this.isPrinting = isPrinting;
    if (isPrinting) this.firstOnScreen = this.first;
    this.turnTo(isPrinting ? 0 : this.firstOnScreen);
  }

  turnTo(first) {
    const [count, total] = [this.matches.length, this.rows.length];
    const last = this.isPrinting ? count : Math.min(first + Table.PAGE, count);
    this.first = first;
    this.page = this.matches.slice(first, last);
    this.body.replaceChildren();
    for (const row of this.page) this.body.append(this.line(row));
    this.stopAt(this.body.firstChild);
    this.part("rows").scrollTop = 0;
    this.part("previous").disabled = first === 0;
    this.part("next").disabled = last === count;
    oneStop(this.part("table-tools"));
    const matching = count < total ? ` that match “${this.search.value.trim()}”, among ${counted(total)}` : "";
    this.part("row-count").textContent = count
      ? `${this.noun}s ${counted(first + 1)}–${counted(last)} of ${counted(count)}${matching}`
      : `No ${this.noun.toLowerCase()}${total ? " matches" : "s"}`;
    this.refresh();
    this.onChange();
  }

  line(row) {
    const cells = this.columns.map(({ heading, className, content }) => {
      const cell = element("td", { className }, ...content(row, this));
      cell.dataset.heading = heading;
      return cell;
    });
    return element("tr", { tabIndex: -1, onclick: () => this.pick(row) }, ...cells);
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
    const mark = this.keys[event.key.toLowerCase()];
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
      line.setAttribute("aria-current", this.page[i] === this.chosen);
      this.refreshLine(line, this.page[i]);
    }
  }
}

addEventListener("beforeprint", () => Table.present.forEach((table) => table.showFor(true)));
addEventListener("afterprint", () => Table.present.forEach((table) => table.showFor(false)));
