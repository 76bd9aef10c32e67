// Why a row of one scale is there: its path from a seed, and each of its links into the set.
class Reasons {
  static MOST_STEPS = 12; // that are written out
  static MOST_LINES = 1000; // that are listed for one node
  static MOST_BETWEEN = 200; // and for all the members

  // A row's links are null if the page had no room for them.
  constructor(rows, { links, phrases }) {
    Object.assign(this, { rows, links, phrases });
  }

  // Each is a statement about this row and one other.
  lines(row) {
    return (this.links[row.position] ?? []).map(([other, phrase, ...things]) => {
      const [before, after] = this.phrases[phrase];
      return { other: this.rows[other], before, after, things: things.map((thing) => this.rows[thing]) };
    });
  }

  // All of it, as a sentence. Lines that differ only in the other node are one clause.
  evidence(row) {
    if (row.ties !== null) return row.ties;
    const others = new Map();
    const thingsFirst = (one, other) => (other.length > 2) - (one.length > 2);
    for (const [other, phrase] of [...this.links[row.position]].sort(thingsFirst)) {
      if (!others.has(phrase)) others.set(phrase, []);
      others.get(phrase).push(inSentence(this.rows[other].name));
    }
    const clauses = [...others].map(([phrase, names]) => {
      const [before, after] = this.phrases[phrase];
      const each = names.length > 1 && before !== "shared by" ? "each of " : "";
      return `${before} ${each}${[names.slice(0, -1).join(", "), names.at(-1)].filter(Boolean).join(" and ")}${after}`;
    });
    return clauses.join("; ");
  }

  // Its lines as text.
  text(row) {
    return this.lines(row).map(({ other, before, after }) => plain(`${row.name}: ${before} ${other.name}${after}`)).join("\n");
  }

  pathTo(row) {
    const backwards = [row];
    while (backwards.at(-1).before !== null) backwards.push(this.rows[backwards.at(-1).before]);
    return backwards.reverse();
  }

  // The pairs of rows to draw as its ties.
  pairs(row) {
    const through = (other) => (thing) => [[row, thing], [thing, other]];
    return this.lines(row).flatMap(({ other, things }) => (things.length ? things.flatMap(through(other)) : [[row, other]]));
  }

  summary(row) {
    const name = element("b", {}, isolated(row.name));
    const ties = [element("br"), row.ties !== "" ? "Its links into the set:" : "It has no links into the set."];
    if (row.role === "near") return [name, " is outside the set.", ...ties];
    if (row.steps === null) return [name, " has no path from a seed inside the set.", ...ties];
    return [...Reasons.inWords(this.pathTo(row)), ...ties];
  }

  list(row) {
    return this.items([row], this.lines(row).map((line) => ({ row, ...line })));
  }

  // Each link once.
  betweenMembers() {
    const isMember = (row) => row.role === "seed" || row.role === "member";
    const members = this.rows.filter(isMember);
    const later = (row) => this.lines(row).filter(({ other }) => isMember(other) && other.position > row.position);
    this.between ??= members.flatMap((row) => later(row).map((line) => ({ row, ...line })));
    return this.items(members, this.between, Reasons.MOST_BETWEEN);
  }

  items(rows, lines, most = Reasons.MOST_LINES) {
    const items = lines.slice(0, most).map(({ row, other, before, after }) => {
      return element("li", {}, isolated(row.name), ": ", ...sentence(before), " ", isolated(other.name), ...sentence(after));
    });
    if (lines.length > items.length) items.push(element("li", {}, `and ${counted(lines.length - items.length)} more`));
    if (rows.some((row) => !this.links[row.position])) {
      items.push(element("li", {}, "The set has too many links for the page to list them all."));
    }
    return items;
  }

  static inWords([seed, ...steps]) {
    const skipped = Math.max(steps.length - Reasons.MOST_STEPS, 0);
    const words = [element("b", {}, isolated(seed.name)), steps.length ? "" : " is a seed."];
    if (skipped) words.push(` … ${counted(skipped)} more …`);
    for (const { name, types } of steps.slice(skipped)) {
      const step = types ? [" –", isolated(types), "– "] : [" – "];
      words.push(element("span", { className: "note" }, ...step), element("b", {}, isolated(name)));
    }
    return words;
  }
}
