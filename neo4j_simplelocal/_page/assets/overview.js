// The page of a list of cases. It shows the list or one case, as the address says: #case-3.
class Overview {
  constructor(data, { views, steering }) {
    Object.assign(this, { data, views, size: steering.size ?? null, title: document.title, shown: null });
    this.cases = data.cases.map(CaseTable.named);
    this.memory = new Memory(data.id);
    this.steering = new Steering(steering, this.memory);
    this.review = new Review(this.cases, this.memory, () => this.showReview());
    this.table = new CaseTable(data.seedsAre, this.review, (one) => this.open(one));
    this.table.show(this.cases);
    if (this.memory.controls.table) this.table.restore(this.memory.controls.table);
    this.table.onChange = () => this.listChanged();
    this.listen();
    history.scrollRestoration = "manual";
    this.listChanged();
    this.follow();
  }

  static async start() {
    const data = JSON.parse(document.getElementById("data").textContent);
    const bytes = Uint8Array.from(atob(data.packed), (letter) => letter.charCodeAt(0));
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Overview(data, await new Response(unpacked).json());
  }

  listen() {
    const clicks = {
      back: () => this.back(),
      "previous-case": () => this.step(-1),
      "next-case": () => this.step(1),
      "save-cases": () => this.saveList(),
      "print-cases": () => print(),
      strengths: ({ target }) => target.dataset.rank && this.open(this.cases[target.dataset.rank - 1]),
    };
    for (const [id, onclick] of Object.entries(clicks)) document.getElementById(id).onclick = onclick;
    document.getElementById("note").oninput = ({ target }) => this.review.change(this.shown, { note: target.value });
    addEventListener("keydown", (event) => this.press(event));
    addEventListener("popstate", () => this.follow());
    for (const dot of document.querySelectorAll("[data-rank]")) {
      const { rank, strength } = this.cases[dot.dataset.rank - 1];
      Picture.add(dot, "title", {}, `Case ${rank}, of strength ${strength.toPrecision(3)}`);
    }
  }

  // A search also tells of the alerts that are in no case.
  listChanged() {
    const { words } = this.table;
    const lines = Object.entries({ failed: "Failed", "without-case": "No case" }).map(([id, heading]) => {
      const alerts = words.length ? [...document.querySelectorAll(`#${id} li > bdi:first-child`)] : [];
      const names = alerts.map((one) => one.textContent).filter((name) => words.every((word) => folded(name).includes(word)));
      return names.length ? [`${heading}: `, ...listed(names, CaseTable.MOST_NAMED), ". "] : [];
    });
    document.getElementById("other-matches").replaceChildren(...lines.flat());
    this.memory.keepControls({ table: this.table.controls });
  }

  static address(one) {
    return new URL(one ? `#case-${one.rank}` : "#", location.href);
  }

  open(one) {
    this.memory.keepControls({ scroll: scrollY, opened: one.rank });
    history.pushState({ ...this.memory.controls, isFromList: true }, "", Overview.address(one));
    this.follow();
  }

  // In the order of the list. It takes the place of this case in the history, so that Back still leads to the list.
  neighbour(direction) {
    const order = this.table.matches.includes(this.shown) ? this.table.matches : this.cases;
    return order[order.indexOf(this.shown) + direction];
  }

  step(direction) {
    if (this.neighbour(direction)) this.replaceWith(this.neighbour(direction));
  }

  back() {
    if (this.memory.controls.isFromList) history.back();
    else this.replaceWith(null);
  }

  replaceWith(one) {
    history.replaceState(history.state, "", Overview.address(one));
    this.follow();
  }

  follow() {
    const last = this.shown;
    this.shown = this.cases[location.hash.replace("#case-", "") - 1] ?? null;
    document.getElementById("list").hidden = this.shown !== null;
    document.getElementById("case").hidden = this.shown === null;
    document.getElementById("view").replaceChildren();
    Table.present.delete("");
    if (this.shown) this.showCase(this.shown);
    else this.showList(last);
    this.showReview();
  }

  // Where she left it, with the case that she saw last marked.
  showList(last) {
    const { table } = this;
    const { scroll = 0, opened } = this.memory.controls;
    document.title = this.title;
    this.steering.onChange = () => this.steering.show(this.size);
    this.steering.onChange();
    table.chosen = last ?? this.cases[opened - 1] ?? null;
    const line = [table.chosen, this.cases[opened - 1]].map((one) => table.body.children[table.page.indexOf(one)]).find(Boolean);
    line?.focus({ preventScroll: true });
    for (const group of ["#list-table-tools", "#list thead tr"]) oneStop(document.querySelector(group));
    scrollTo(0, scroll);
  }

  showCase(one) {
    const name = `Case ${counted(one.rank)} of ${counted(this.cases.length)}, ${one.id}`;
    document.title = document.getElementById("case-name").textContent = name;
    document.getElementById("previous-case").disabled = !this.neighbour(-1);
    document.getElementById("next-case").disabled = !this.neighbour(1);
    document.getElementById("decision").replaceChildren(...this.review.buttons(one));
    const [box, view] = [document.getElementById("view"), this.views[one.rank - 1]];
    if (view.markup) {
      box.innerHTML = view.markup;
      new View(view.data, this.steering, new Saving(this.data.formulaStarts, one));
    } else {
      this.showUndrawn(box, one, view);
    }
    document.getElementById("case").focus({ preventScroll: true });
    scrollTo(0, 0);
  }

  showUndrawn(box, one, { cause, things }) {
    const { steering } = this;
    const line = (heading, ...content) => [element("dt", {}, heading), element("dd", {}, ...content)];
    const buttons = new Map(steering.takesMarks ? things.map((thing) => [thing, steering.buttons(thing, ["exclude"])[0]]) : []);
    const marks = [...buttons].map(([thing, button]) => element("p", {}, button, " ", isolated(steering.names[thing])));
    const lines = [
      ...line("Members", ...listed(one.members)),
      ...line(this.data.seedsAre.replace(/^./, (letter) => letter.toUpperCase()), ...listed(one.seeds)),
      ...line("Evidence", ...sentence(one.evidence)),
      ...(marks.length ? line("Next run", ...marks) : []),
    ];
    box.append(
      element("h1", {}, `A case of ${counted(one.members.length)}: ${one.verdict}, of strength ${one.strength?.toPrecision(3) ?? "–"}`),
      element("p", { className: "caveat" }, document.getElementById("list-caveat").textContent),
      element("ul", { className: "warnings" }, element("li", {}, "Not drawn: ", ...sentence(cause ?? this.data.notDrawn))),
      element("section", { className: "record" }, element("dl", {}, ...lines)),
      Object.assign(document.getElementById("list-record").cloneNode(true), { id: "record" }),
    );
    steering.onChange = () => {
      steering.show(this.size);
      for (const [thing, button] of buttons) Object.assign(button, { tabIndex: 0, ariaPressed: steering.marks.has(thing) });
    };
    steering.onChange();
  }

  showReview() {
    const one = this.shown;
    if (one) {
      const note = document.getElementById("note");
      if (note.value !== one.note) note.value = one.note;
      Review.press(document.getElementById("decision"), one);
      document.getElementById("review").replaceChildren(element("b", {}, one.decision), " ", isolated(one.note));
    } else {
      this.table.refresh();
      document.getElementById("progress").textContent = this.review.progress();
      for (const dot of document.querySelectorAll("[data-rank]")) dot.setAttribute("class", this.cases[dot.dataset.rank - 1].decision);
    }
    if (!this.memory.isKept) {
      const advice = "This browser will not keep your decisions and notes. Save the list before you close the page.";
      document.body.prepend(Object.assign(document.getElementById("kept"), { textContent: advice, className: "alarm" }));
    }
  }

  press(event) {
    if (!this.shown || event.defaultPrevented || isShortcut(event)) return;
    if (event.target.matches("input, textarea")) {
      if (event.key === "Escape") document.getElementById("case").focus({ preventScroll: true });
      return;
    }
    const buttons = {
      ...{ n: "#next-case", arrowright: "#next-case", p: "#previous-case", arrowleft: "#previous-case" },
      ...{ c: "#decision .confirmed", d: "#decision .dismissed", escape: "#back" },
    };
    const button = buttons[event.key.toLowerCase()];
    if (!button || (event.repeat && !/-case$/.test(button))) return;
    event.preventDefault();
    document.querySelector(button).click();
  }

  // All the cases, whatever is searched for.
  saveList() {
    const columns = [
      ["rank", (one) => one.rank],
      ["id", (one) => one.id],
      ["verdict", (one) => one.verdict],
      ["strength", (one) => one.strength],
      ["size", (one) => one.members.length],
      [this.data.seedsAre, (one) => JSON.stringify(one.seeds)],
      ["members", (one) => JSON.stringify(one.members)],
      ["nodes", (one) => JSON.stringify(one.keys)],
      ["evidence", (one) => plain(one.evidence)],
      ["decision", (one) => one.decision],
      ["note", (one) => one.note],
    ];
    const words = (id) => document.getElementById(id).textContent;
    const failed = [...document.querySelectorAll("#failed li > bdi:first-child")].map((name) => name.textContent);
    const outcome = [`${words("list-heading")}.`, words("outcome"), failed.length ? `Failed: ${element("p", {}, ...listed(failed, 200)).textContent}.` : ""];
    const excluded = [...this.steering.marks].filter(([, mark]) => mark === "exclude").map(([node]) => this.steering.names[node]);
    const ofAll = [["meaning", words("list-caveat")], ["outcome", outcome.join(" ").trim()], ["to exclude", JSON.stringify(excluded)]];
    new Saving(this.data.formulaStarts).list(this.cases, columns, [...ofAll, ...recordIn("list-record")]);
    this.review.isSaved = true;
  }
}

Overview.start();
