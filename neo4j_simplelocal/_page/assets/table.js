// Text from the graph only ever becomes textContent or the value of an attribute.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The rows of one scale. Only a page of them is in the document, so that a large community stays quick.
class Table {
  static PAGE = 100;
  static COLLATOR = new Intl.Collator("en", { numeric: true });

  constructor(steering, onChoose) {
    Object.assign(this, { steering, onChoose, column: null, direction: 1, chosen: null });
    this.search = document.getElementById("search");
    this.body = document.querySelector("tbody");
    this.search.oninput = () => this.arrange();
    document.getElementById("previous").onclick = () => this.turnTo(this.first - Table.PAGE);
    document.getElementById("next").onclick = () => this.turnTo(this.first + Table.PAGE);
    document.getElementById("mark-heading").hidden = !steering.possible;
    for (const heading of document.querySelectorAll("th[data-sort]")) heading.onclick = () => this.sortBy(heading);
  }

  show(rows) {
    this.rows = rows;
    this.arrange();
  }

  sortBy(heading) {
    this.direction = this.column === heading.dataset.sort ? -this.direction : 1;
    this.column = heading.dataset.sort;
    document.querySelector("th[aria-sort]")?.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", this.direction > 0 ? "ascending" : "descending");
    this.arrange();
  }

  // What is unknown comes last, in either direction.
  compare(one, other) {
    if (one === null || other === null) return (one === null) - (other === null);
    return this.direction * (typeof one === "string" ? Table.COLLATOR.compare(one, other) : one - other);
  }

  arrange() {
    const words = this.search.value.toLowerCase().split(/\s+/);
    this.matches = this.rows.filter((row) => words.every((word) => row.searchable.includes(word)));
    if (this.column) this.matches.sort((one, other) => this.compare(one[this.column], other[this.column]));
    this.turnTo(0);
  }

  turnTo(first) {
    const [count, total] = [this.matches.length, this.rows.length];
    const last = Math.min(first + Table.PAGE, count);
    const number = (value) => value.toLocaleString("en");
    this.first = first;
    this.page = this.matches.slice(first, last);
    this.body.replaceChildren(...this.page.map((row) => this.line(row)));
    document.getElementById("rows").scrollTop = 0;
    document.getElementById("previous").disabled = first === 0;
    document.getElementById("next").disabled = last === count;
    const matching = count < total ? ` that match, among ${number(total)}` : "";
    document.getElementById("row-count").textContent = count
      ? `Rows ${number(first + 1)}–${number(last)} of ${number(count)}${matching}`
      : "No row matches";
    this.refresh();
  }

  line(row) {
    const text = (content) => element("td", { title: content }, content);
    const figure = (value, format) => element("td", { className: "number" }, value?.toLocaleString("en", format) ?? "–");
    const line = element(
      "tr",
      { tabIndex: 0, onclick: () => this.onChoose(row.node === this.chosen ? null : row.node) },
      text(row.name.startsWith(row.title) ? row.name : `${row.name} · ${row.title}`),
      text(row.labels),
      text(row.role),
      figure(row.degree, { maximumSignificantDigits: 6 }),
      figure(row.share, { style: "percent" }),
      Object.assign(text(row.ties), { className: "ties" }),
      figure(row.steps),
    );
    line.onkeydown = (event) => event.key === "Enter" && event.target === line && line.click();
    if (this.steering.possible) line.append(element("td", {}, ...this.steering.buttons(row)));
    return line;
  }

  // Bring the lines up to date with the choice and the marks. They are not made anew, which would lose the focus.
  refresh() {
    for (const [i, row] of this.page.entries()) {
      const line = this.body.children[i];
      line.setAttribute("aria-current", row.node === this.chosen);
      for (const button of line.querySelectorAll("button")) {
        button.setAttribute("aria-pressed", this.steering.marks.get(row.node) === button.className);
      }
    }
  }

  choose(row) {
    this.chosen = row?.node ?? null;
    const position = this.matches.indexOf(row);
    if (position >= 0 && !this.page.includes(row)) this.turnTo(position - (position % Table.PAGE));
    this.refresh();
    const [line, box] = [this.body.querySelector('[aria-current="true"]'), document.getElementById("rows")];
    const top = line?.offsetTop - box.scrollTop;
    if (top < line?.offsetHeight || top > box.clientHeight - line?.offsetHeight) {
      box.scrollTop = line.offsetTop - box.clientHeight / 2;
    }
  }
}
