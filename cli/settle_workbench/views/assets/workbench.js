// What only the browser can do: keys, focus, and sending the files that are dropped.

const one = (selector) => document.querySelector(selector);
const texts = () => JSON.parse(one(".workbench")?.dataset.texts ?? "{}");

window.workbench = {
  offer: (names, isName) => offers.begin(names, isName),
  enterForm() {
    one(".editor").scrollTop = 0;
    // A dialog that is closing hands the focus back first.
    requestAnimationFrame(() => {
      if (!document.activeElement.closest(".editor")) one(".editor h2")?.focus();
      one(".rule[aria-current=true]")?.scrollIntoView({ block: "nearest" });
    });
  },
  // A new part of a long form is drawn a moment after it is added.
  reach(name, tries = 50) {
    const group = one(`.editor .group[aria-label="${CSS.escape(name)}"]`);
    if (!group) return tries && setTimeout(() => this.reach(name, tries - 1), 100);
    group.scrollIntoView();
  },
  goToLine(id, number) {
    const view = getElement(id).editor;
    const line = view.state.doc.line(Math.min(number, view.state.doc.lines));
    view.dispatch({ selection: { anchor: line.to }, scrollIntoView: true });
    view.focus();
  },
};

function shortcut(event) {
  const key = event.key.toLowerCase();
  if (key === "k") return one(".search input")?.select() ?? true;
  // These fields are no part of the revision, and keep the browser's own undo.
  if (key !== "s" && event.target.closest(".search, .adder, .dialog, .cm-panel")) return false;
  const button = one(`header [data-key="${key === "z" && event.shiftKey ? "y" : CSS.escape(key)}"]`);
  // Leaving a new row adds it, so that it is saved too.
  if (key === "s" && event.target.closest(".adder, .key")) event.target.blur();
  if (!one(".dialog")) button?.click();
  return Boolean(button);
}

function step(event, by) {
  const cell = event.target.closest(".editable td");
  let next;
  if (cell) {
    const row = cell.closest("tbody").rows[cell.parentElement.sectionRowIndex + by];
    next = row?.cells[cell.cellIndex]?.querySelector("input, button");
  } else if (event.target.closest("nav")) {
    const stops = [...document.querySelectorAll("nav :is(input, summary, .rule)")].filter(
      (each) => each.checkVisibility() && !(each.matches("summary") && one(".search input").value),
    );
    next = stops[stops.indexOf(event.target) + by];
  }
  next?.focus();
  return Boolean(next);
}

document.addEventListener(
  "keydown",
  (event) => {
    // Tab leaves the editor, as it does any other field.
    if (event.key === "Tab" && event.target.closest(".cm-editor")) return event.stopPropagation();
    if (offers.take(event)) {
      event.preventDefault();
      return event.stopPropagation();
    }
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const isShortcut = (event.ctrlKey || event.metaKey) && !event.altKey;
    if (isShortcut ? shortcut(event) : by && step(event, by)) {
      event.preventDefault();
      event.stopPropagation();
    }
  },
  true,
);

// Nothing typed while the server is away could be kept.
const isAway = () => one("#popup[aria-hidden=false]");
document.addEventListener("beforeinput", (event) => isAway() && event.preventDefault(), true);

// A form that is built again gives the focus back to the field that had it.
let focused = null;
document.addEventListener("focusin", (event) => (focused = event.target));
new MutationObserver(() => {
  const { text, language, away, copying } = texts();
  one(".cm-content:not([aria-label])")?.setAttribute("aria-label", text);
  const root = document.documentElement;
  if (language && root.dataset.language !== language) {
    root.lang = root.dataset.language = language;
    root.style.setProperty("--away", JSON.stringify(away));
    root.style.setProperty("--copying", JSON.stringify(` ${copying}`));
  }
  if (!focused || focused.isConnected || document.activeElement !== document.body) return;
  const label = CSS.escape(focused.getAttribute("aria-label") ?? "");
  focused = null;
  (one(`.editor [aria-label="${label}"]`) ?? one(".editor h2"))?.focus();
}).observe(document.body, { childList: true, subtree: true });

async function send(zone, files) {
  zone.classList.add("sending");
  for (const file of files) {
    const query = new URLSearchParams({ role: zone.dataset.role, name: file.name });
    const fault = await fetch(`/files?${query}`, { method: "PUT", body: file }).then(
      (response) => (response.ok ? "" : response.text()),
      () => texts().unsent,
    );
    if (fault) Quasar.Notify.create({ message: `${file.name}: ${fault}`, type: "warning" });
  }
  zone.classList.remove("sending");
}

document.addEventListener("change", (event) => {
  if (event.target.type !== "file") return;
  send(event.target.closest(".drop"), [...event.target.files]);
  event.target.value = "";
});

// A file that misses its place must not replace the page.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    const zone = event.target.closest(".drop");
    zone?.classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    if (zone) send(zone, [...event.dataTransfer.files]);
    else Quasar.Notify.create(texts().missed);
  });
}
