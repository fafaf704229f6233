// Sorting, searching and opening reasons. Without scripts, the page still shows every row.
const texts = JSON.parse(document.body.dataset.texts);
const language = document.documentElement.lang;
const collator = new Intl.Collator(language, { numeric: true });
const FIRST_ROWS = 12;
const make = (name, properties) => Object.assign(document.createElement(name), properties);
const fill = (text, values) => text.replace(/{(\w+)}/g, (_, name) => values[name].toLocaleString(language));
const point = (1.5).toLocaleString(language)[1];
const numberIn = (text) => Number(text.replace(new RegExp(`[^-\\d${point}]`, "g"), "").replace(point, ".")) || 0;

for (const grid of document.querySelectorAll(".grid:not(article .grid)")) {
  const table = grid.firstElementChild;
  const body = table.tBodies[0];
  const insideOf = (row) => (row.nextElementSibling?.matches(".inside") ? [row.nextElementSibling] : []);
  const entries = [...body.rows].filter((row) => !row.matches(".inside")).map((row) => ({
    row,
    inside: insideOf(row),
    words: [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase(),
  }));
  if (entries.length < 3 || !table.tHead) continue;

  const long = entries.length > FIRST_ROWS + 4 && !grid.matches(".whole");
  const search = make("input", { type: "search", placeholder: texts.search, ariaLabel: texts.search });
  const count = make("output", { className: "note" });
  const more = make("button");
  let shown = long ? FIRST_ROWS : Infinity;

  const apply = () => {
    const wanted = search.value.trim().toLowerCase();
    let found = 0;
    for (const { row, words } of entries) {
      row.hidden = !words.includes(wanted);
      row.classList.toggle("later", !row.hidden && ++found > shown);
    }
    // The sums are those of all the rows.
    if (table.tFoot) table.tFoot.hidden = found < entries.length;
    count.textContent = wanted && fill(texts.rows_found, { found, all: entries.length });
    more.textContent = fill(texts.show_all, { all: found });
    more.hidden = found <= shown;
  };
  if (long) {
    search.addEventListener("input", apply);
    more.addEventListener("click", () => { shown = Infinity; apply(); });
    grid.before(search, count);
    grid.after(more);
    apply();
  }

  const headers = [...table.tHead.rows[0].cells];
  headers.forEach((header, index) => {
    const numeric = header.matches(".n");
    const key = ({ row }) => row.cells[index].dataset.key ?? row.cells[index].textContent;
    const compare = numeric ? (a, b) => numberIn(a) - numberIn(b) : collator.compare;
    const sort = () => {
      const sign = header.ariaSort === "ascending" ? -1 : 1;
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.ariaSort = sign > 0 ? "ascending" : "descending";
      entries.sort((a, b) => sign * compare(key(a), key(b)));
      body.replaceChildren(...entries.flatMap(({ row, inside }) => [row, ...inside]));
      apply();
    };
    header.tabIndex = 0;
    header.addEventListener("click", sort);
    header.addEventListener("keydown", (event) => event.key === "Enter" && sort());
  });
}

const steps = document.getElementById("steps").content.children;
document.addEventListener("toggle", ({ target }) => {
  if (!target.dataset.steps || target.querySelector("ol")) return;
  const list = make("ol");
  list.append(...target.dataset.steps.split(" ").map((number) => steps[number].cloneNode(true)));
  target.append(list);
}, true);
