// The table of cases.
class CaseTable extends Table {
  static MOST_NAMED = 5; // in a cell on a screen

  keys = { c: "confirmed", d: "dismissed" }; // each with the class of the button that it presses

  constructor(seedsAre, review, onChoose) {
    super("list-", CaseTable.columns(seedsAre, review), "Case");
    this.pick = onChoose;
  }

  // `members` are as a reader knows them, and `keys` as the graph names them. `brief` is the evidence shortened.
  static named([id, verdict, strength, seeds, members, keys, evidence, brief], position) {
    return { rank: position + 1, id, verdict, strength, seeds, members, keys: keys ?? members, evidence, brief: brief ?? evidence };
  }

  static columns(seedsAre, review) {
    const names = (field) => (one, table) => listed(table.matchesFirst(one[field]), table.isPrinting ? Infinity : CaseTable.MOST_NAMED);
    const evidence = (one, table) => sentence(table.isPrinting || table.onlyInFull(one) ? one.evidence : one.brief);
    const decision = (one, table) => [
      ...(table.isPrinting ? [element("b", {}, one.decision)] : review.buttons(one)),
      element("bdi", { className: "written" }),
    ];
    const strength = (one) => [one.strength?.toLocaleString("en", { maximumSignificantDigits: 3 }) ?? "–"];
    return [
      ["rank", "number", (one) => one.rank, (one) => [counted(one.rank)]],
      ["case", "id minor", (one) => one.id, (one) => [one.id]],
      ["strength", "number", (one) => one.strength, strength],
      ["verdict", "verdict", (one) => one.verdict, (one) => [one.verdict]],
      ["size", "number", (one) => one.members.length, (one) => [counted(one.members.length)]],
      [seedsAre, "seeds wide", (one) => one.seeds.length, names("seeds")],
      ["members", "members wide", (one) => one.members[0] ?? null, names("members")],
      ["evidence", "evidence wide", (one) => plain(one.evidence), evidence],
      ["decision", "decision wide", (one) => one.decision || null, decision],
    ];
  }

  searchable(one) {
    one.searchable ??= folded([one.id, one.verdict, plain(one.evidence), one.seeds, one.members, one.keys].flat().join("\n"));
    return `${one.searchable}\n${one.decision}\n${folded(one.note)}`;
  }

  isSought(text) {
    return this.words.some((word) => folded(text).includes(word));
  }

  // A line shows what was searched for, even if it would be past the first few.
  matchesFirst(names) {
    return [...names.filter((name) => this.isSought(name)), ...names.filter((name) => !this.isSought(name))];
  }

  onlyInFull(one) {
    return this.words.some((word) => folded(one.evidence).includes(word) && !folded(one.brief).includes(word));
  }

  refreshLine(line, one) {
    line.className = one.decision;
    line.querySelector(".written").textContent = one.note;
    Review.press(line, one);
  }
}
