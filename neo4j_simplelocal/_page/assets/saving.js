// The list and the picture as files, named after the page.
class Saving {
  constructor({ formulaStarts, properties }) {
    Object.assign(this, { formulaStarts, properties });
  }

  static save(extension, type, text) {
    const stem = decodeURIComponent(location.pathname.split("/").at(-1)).replace(/\.html?$/i, "") || "community";
    const href = URL.createObjectURL(new Blob([text], { type }));
    element("a", { href, download: `${stem}.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  // Text that a spreadsheet could take for a formula gets an apostrophe.
  cell(value) {
    if (typeof value !== "string") return value ?? "";
    const isRisky = this.formulaStarts.some((start) => value.startsWith(start) || value.trimStart().startsWith(start));
    return `"${isRisky ? "'" : ""}${value.replaceAll('"', '""')}"`;
  }

  // All the rows of a scale, whatever is searched for.
  list(rows, reasons, marks) {
    const headings = ["node", "name", "labels", "role", "score", "degree", "share_inside", "evidence", "path", "mark", "links"];
    const lines = rows.map((row) => [
      ...[row.id, row.title, row.labels, row.role, row.score, row.degree, row.share, plain(row.ties)],
      JSON.stringify(row.steps === null ? [] : reasons.pathTo(row).map((step) => step.id)),
      marks.get(row.node),
      reasons.text(row),
      ...row.values,
    ]);
    const table = [[...headings, ...this.properties], ...lines].map((line) => line.map((value) => this.cell(value)));
    Saving.save("csv", "text/csv", `\ufeff${table.map((line) => `${line.join(",")}\r\n`).join("")}`);
  }

  // As it is shown, on white.
  picture(svg) {
    const copy = svg.cloneNode(true);
    copy.querySelectorAll("[hidden]").forEach((part) => part.remove());
    const { x, y, width, height } = svg.viewBox.baseVal;
    copy.prepend(
      Picture.add(copy, "title", {}, plain(document.title)),
      Picture.add(copy, "style", {}, document.getElementById("picture-style").textContent),
      Picture.add(copy, "rect", { x, y, width, height, fill: "#fff" }),
    );
    Saving.save("svg", "image/svg+xml", new XMLSerializer().serializeToString(copy));
  }
}
