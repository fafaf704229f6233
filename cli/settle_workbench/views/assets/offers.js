// The list of names under a field, which narrows as one types.

const offers = (() => {
  const MOST = 60;
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const list = document.createElement("ul");
  list.className = "offers";
  list.setAttribute("role", "listbox");
  let field = null, known = [], isName = false, chosen = -1, isTyped = false;

  const word = () => field.value.slice(0, field.selectionStart).match(/[\p{L}_][\p{L}\d_.]*$/u)?.[0] ?? "";

  function found(typed) {
    const rank = ([name, meaning]) => {
      if (plain(name).startsWith(typed)) return 0;
      if (` ${plain(meaning)}`.includes(` ${typed}`)) return 1;
      return plain(name).includes(typed) ? 2 : 3;
    };
    return known.filter((each) => rank(each) < 3).sort((a, b) => rank(a) - rank(b));
  }

  function item([name, meaning]) {
    const each = document.createElement("li");
    each.setAttribute("role", "option");
    each.appendChild(document.createElement("code")).textContent = each.dataset.name = name;
    each.appendChild(document.createElement("span")).textContent = meaning;
    return each;
  }

  // A field that holds one name offers them all until one types. A formula waits for a word.
  function show() {
    const typed = isTyped ? plain(word()) : "";
    const names = typed || (isName && !(isTyped && field.value)) ? found(typed) : [];
    chosen = -1;
    list.replaceChildren(...names.slice(0, MOST).map(item));
    if (!names.length) return list.remove();
    const box = field.getBoundingClientRect();
    const isLow = box.bottom + 220 > innerHeight;
    Object.assign(list.style, {
      left: `${box.left - 8}px`,
      top: isLow ? "auto" : `${box.bottom + 2}px`,
      bottom: isLow ? `${innerHeight - box.top + 2}px` : "auto",
    });
    document.body.append(list);
  }

  function accept(each) {
    const end = field.selectionStart;
    if (isTyped) field.setRangeText(each.dataset.name, end - word().length, end, "end");
    else field.value = each.dataset.name;
    field.dispatchEvent(new Event("input", { bubbles: true }));
    list.remove();
  }

  list.addEventListener("mousedown", (event) => {
    event.preventDefault();
    const each = event.target.closest("li");
    if (each) accept(each);
  });
  document.addEventListener("input", (event) => {
    isTyped = true;
    if (event.target === field) show();
  });
  document.addEventListener("focusin", () => (isTyped = false));
  document.addEventListener("focusout", () => {
    field = null;
    list.remove();
  });

  return {
    begin(names, holdsName) {
      if (!document.activeElement.matches(".editor input")) return;
      [field, known, isName] = [document.activeElement, names, holdsName];
      // In a grid the arrows move between rows, so the list waits for a key there.
      if (isTyped || !(field.value && field.closest(".editable"))) show();
    },
    // Whether the key was meant for the list.
    take({ key }) {
      if (!list.isConnected) return false;
      const by = { ArrowDown: 1, ArrowUp: -1 }[key];
      if (by) {
        list.children[chosen]?.removeAttribute("aria-selected");
        chosen = Math.max(0, Math.min(chosen + by, list.children.length - 1));
        list.children[chosen].setAttribute("aria-selected", "true");
        list.children[chosen].scrollIntoView({ block: "nearest" });
      } else if (key === "Enter" && chosen >= 0) accept(list.children[chosen]);
      else if (key === "Escape") list.remove();
      else return false;
      return true;
    },
  };
})();
