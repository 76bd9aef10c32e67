// Lists and pictures as files, named after the page.
class Saving {
  // `reviewed` is the case that they are of, if they are of one.
  constructor(formulaStarts, reviewed = null) {
    Object.assign(this, { formulaStarts, reviewed, ending: reviewed ? `-${reviewed.id}` : "" });
  }

  save(extension, type, text) {
    const stem = decodeURIComponent(location.pathname.split("/").at(-1)).replace(/\.html?$/i, "") || "community";
    const href = URL.createObjectURL(new Blob([text], { type }));
    element("a", { href, download: `${stem}${this.ending}.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  // Text that a spreadsheet could take for a formula gets an apostrophe.
  cell(value) {
    if (typeof value !== "string") return value ?? "";
    const isRisky = this.formulaStarts.some((start) => value.startsWith(start) || value.trimStart().startsWith(start));
    return `"${isRisky ? "'" : ""}${value.replaceAll('"', '""')}"`;
  }

  // A column is a heading and a function of a row. `ofAll` has headings with values that every row repeats, so that
  // a row says what it is evidence of wherever it is pasted.
  list(rows, columns, ofAll, properties = []) {
    const review = this.reviewed ? [["decision", this.reviewed.decision], ["note", this.reviewed.note]] : [];
    const repeated = [...review, ...ofAll].map(([heading, value]) => [heading.toLowerCase().replaceAll(" ", "_"), () => value]);
    const names = distinctFrom([...columns, ...repeated].map(([heading]) => heading), properties.map(([name]) => name));
    const all = [...columns, ...properties.map(([, value], i) => [names[i], value]), ...repeated];
    const table = [all.map(([heading]) => heading), ...rows.map((row) => all.map(([, value]) => value(row)))];
    const lines = table.map((line) => `${line.map((value) => this.cell(value)).join(",")}\r\n`);
    this.save("csv", "text/csv", `\ufeff${lines.join("")}`);
  }

  // XML has no way to write most control characters.
  picture(svg) {
    const text = new XMLSerializer().serializeToString(svg);
    this.save("svg", "image/svg+xml", text.replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, "\ufffd"));
  }
}
