// Why a row of one scale is there: its path from a seed, and each of its ties into the set.
class Reasons {
  static MOST_STEPS = 12; // that are written out
  static MOST_TIES = 1000; // that are listed for one node

  // An edge is the positions of two rows, and the position of its words in `tieWords`.
  constructor(rows, { edges, tieWords, hasAllEdges }) {
    Object.assign(this, { rows, hasAllEdges, tiesOf: rows.map(() => []) });
    for (const [tail, head, words] of edges) {
      if (rows[head].role !== "near") this.tiesOf[tail].push({ other: rows[head], words: tieWords[words] });
      this.tiesOf[head].push({ other: rows[tail], words: tieWords[words] });
    }
  }

  pathTo(row) {
    const backwards = [row];
    while (backwards.at(-1).before !== null) backwards.push(this.rows[backwards.at(-1).before]);
    return backwards.reverse();
  }

  // The others that a connector ties to this row.
  sharers(row, other) {
    const ties = other.role === "connector" && row.role !== "connector" ? this.tiesOf[other.position] : [];
    return ties.map((tie) => tie.other).filter((one) => one !== row);
  }

  // The pairs of rows to draw as its ties.
  pairs(row) {
    const through = ({ other }) => [[row, other], ...this.sharers(row, other).map((sharer) => [other, sharer])];
    return this.tiesOf[row.position].flatMap(through);
  }

  summary(row) {
    const name = element("b", {}, isolated(row.name));
    const ties = [element("br"), "Its ties into the set: ", ...sentence(row.ties || "none"), "."];
    if (row.role === "near") return [name, " is outside the set.", ...ties];
    if (row.steps === null) return [name, " has no path from a seed inside the set.", ...ties];
    return [...Reasons.inWords(this.pathTo(row)), ...ties];
  }

  list(row) {
    const ties = this.tiesOf[row.position];
    const items = ties.slice(0, Reasons.MOST_TIES).map(({ other, words }) => {
      const sharers = this.sharers(row, other).map((one) => one.name);
      const kind = other.role === "connector" && other.labels ? [isolated(other.labels), " "] : [];
      const how = words ? [element("span", { className: "note" }, " (", ...sentence(words), ")")] : [];
      const others = sharers.length ? [", with ", ...listed(sharers, Reasons.MOST_TIES)] : [];
      return element("li", {}, ...kind, isolated(other.name), ...how, ...others);
    });
    if (ties.length > items.length) items.push(element("li", {}, `and ${counted(ties.length - items.length)} more`));
    if (!this.hasAllEdges) items.push(element("li", {}, "The set has too many ties for the page, so some may be missing."));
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
