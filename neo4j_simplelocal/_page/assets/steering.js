// The nodes that are marked to keep or exclude, and the calls for the next run. Their words come quoted already.
class Steering {
  static MOST_LISTED = 40;

  // The browser keeps the marks by their numbers, which tell nothing without the page.
  constructor(data, memory) {
    Object.assign(this, { memory, names: data.markNames, calls: data.calls, offered: data.offeredMarks, onChange: () => {} });
    this.marks = new Map(memory.recall("marks") ?? data.marks);
    this.takesMarks = this.offered.length > 0 && this.calls.length > 0;
    this.texts = this.calls.map((call) => this.addBox(call));
    document.getElementById("steering").hidden = this.calls.length === 0;
    document.getElementById("marked").hidden = !this.takesMarks;
  }

  addBox({ title }) {
    const text = element("pre", { ariaLabel: title });
    const copy = element("button", { onclick: () => Steering.copy(text, copy) }, "Copy");
    document.getElementById("calls").append(element("div", { className: "call" }, element("span", {}, title), text, copy));
    return text;
  }

  static async copy(text, button) {
    try {
      await navigator.clipboard.writeText(text.textContent);
      button.textContent = "Copied";
    } catch {
      getSelection().selectAllChildren(text);
      button.textContent = "Press Ctrl+C";
    }
    setTimeout(() => (button.textContent = "Copy"), 2000);
  }

  buttons(node, marks) {
    return marks.map((mark) => {
      const onclick = (event) => {
        event.stopPropagation();
        this.toggle(node, mark);
      };
      return element("button", { className: mark, tabIndex: -1, onclick }, mark);
    });
  }

  toggle(node, mark) {
    if (this.marks.get(node) === mark) this.marks.delete(node);
    else this.marks.set(node, mark);
    this.memory.keep("marks", [...this.marks]);
    this.onChange();
  }

  show(size) {
    for (const [i, call] of this.calls.entries()) {
      this.texts[i].textContent = call.parts.map((part) => this.filled(part, call.words, size)).join("");
      this.texts[i].scrollTop = this.texts[i].scrollHeight; // The marks come after what may be many seeds.
    }
    const buttons = [...this.marks].slice(-Steering.MOST_LISTED).map(([node, mark]) => {
      const properties = { className: mark, title: "Take this mark off", onclick: () => this.unmark(node, mark) };
      return element("button", properties, `${mark} `, isolated(this.names[node]), " ×");
    });
    if (this.marks.size > buttons.length) buttons.push(`and ${this.marks.size - buttons.length} more`);
    if (buttons.length && !this.memory.isKept) buttons.push(" This browser will not keep the marks over a reload.");
    const advice = this.offered.includes("keep")
      ? "In the table, mark nodes that you know belong (keep) or do not (exclude). " +
        "The calls ask for the scale that is shown."
      : "In a table of nodes, mark those to leave out (exclude), such as a placeholder that ties strangers together.";
    document.getElementById("marked").replaceChildren(...(buttons.length ? buttons : [advice]));
    oneStop(document.getElementById("marked"));
  }

  // Its button goes, so the focus moves to the next one.
  unmark(node, mark) {
    this.toggle(node, mark);
    document.querySelector("#marked button, #calls button").focus();
  }

  filled(part, words, size) {
    if (typeof part === "string") return part;
    const [option, before, between, after] = part;
    const marked = [...this.marks].filter(([, mark]) => mark === option).map(([node]) => words[node]);
    const values = option === "size" && size !== null ? [size] : marked;
    return values.length ? before + values.join(between) + after : "";
  }
}
