// The reader's decision and note on each case. The browser keeps each by itself, so that two tabs lose nothing.
class Review {
  static DECISIONS = { confirmed: "Confirm", dismissed: "Dismiss" }; // with the words on their buttons

  constructor(cases, memory, onChange) {
    Object.assign(this, { cases, memory, onChange, isSaved: true });
    this.recall();
    addEventListener("storage", () => {
      this.recall();
      onChange();
    });
    addEventListener("beforeunload", (event) => memory.isKept || this.isSaved || event.preventDefault());
  }

  recall() {
    for (const one of this.cases) {
      [one.decision, one.note] = this.memory.recall(`case-${one.rank}`) ?? [one.decision ?? "", one.note ?? ""];
    }
  }

  change(one, changed) {
    Object.assign(one, changed);
    this.isSaved = false;
    this.memory.keep(`case-${one.rank}`, [one.decision, one.note]);
    this.onChange();
  }

  // A second press takes the decision back.
  buttons(one) {
    return Object.entries(Review.DECISIONS).map(([decision, word]) => {
      const onclick = (event) => {
        event.stopPropagation();
        this.change(one, { decision: one.decision === decision ? "" : decision });
      };
      return element("button", { className: decision, onclick }, word);
    });
  }

  static press(part, one) {
    for (const button of part.querySelectorAll("button")) button.setAttribute("aria-pressed", one.decision === button.className);
  }

  progress() {
    const counts = [...Object.keys(Review.DECISIONS), ""].map((decision) => {
      return `${counted(this.cases.filter((one) => one.decision === decision).length)} ${decision || "open"}`;
    });
    return counts.join(", ");
  }
}
