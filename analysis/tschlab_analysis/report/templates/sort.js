// A click on a heading sorts its table by that column, and another turns the order round.
document.querySelectorAll("table.sortable th").forEach((heading) => {
  heading.querySelector("button").addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const body = heading.closest("table").tBodies[0];
    const valueOf = (row) => parseFloat(row.cells[heading.cellIndex].dataset.order);
    const rows = [...body.rows];
    rows.sort((a, b) => isNaN(valueOf(a)) - isNaN(valueOf(b)) || sign * (valueOf(a) - valueOf(b)) || 0);
    body.append(...rows);
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  });
});
