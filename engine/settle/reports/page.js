// Sorting and filtering. Without scripts the page still shows everything.
for (const table of document.querySelectorAll("table")) {
  const body = table.tBodies[0];
  const headers = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator("en", { numeric: true });

  headers.forEach((header, index) => {
    const numeric = header.classList.contains("n");
    const key = (row) => {
      const text = row.cells[index].textContent;
      return numeric ? Number(text.replaceAll(",", "")) || 0 : text;
    };
    const sort = () => {
      const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const keyed = [...body.rows].map((row) => [key(row), row]);
      keyed.sort(([a], [b]) => sign * (numeric ? a - b : collator.compare(a, b)));
      body.replaceChildren(...keyed.map(([, row]) => row));
    };
    header.tabIndex = 0;
    header.addEventListener("click", sort);
    header.addEventListener("keydown", (event) => event.key === "Enter" && sort());
  });

  if (body.rows.length > 5) {
    const words = (row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
    const rows = [...body.rows].map((row) => [words(row), row]);
    const filter = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter" });
    const count = Object.assign(document.createElement("span"), { className: "count" });
    const apply = () => {
      const wanted = filter.value.trim().toLowerCase();
      for (const [text, row] of rows) row.hidden = !text.includes(wanted);
      const shown = rows.filter(([, row]) => !row.hidden).length;
      count.textContent = wanted ? `${shown} of ${rows.length} rows` : `${rows.length} rows`;
    };
    filter.ariaLabel = "Filter the table";
    filter.addEventListener("input", apply);
    table.parentElement.before(filter, count);
    apply();
  }
}
