// Building the page. A string only ever becomes text, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | boolean | undefined | EventListener>} [attributes] `onclick` and its like take listeners
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (typeof value === "string" || value)
      element.setAttribute(name, value === true ? "" : value);
  }
  fill(element, ...children);
  return element;
}

/** @type {(parent: Element, ...children: Child[]) => void} */
export function fill(parent, ...children) {
  const present = children.filter((child) => child != null && child !== false);
  parent.replaceChildren(...present.map((child) => (child instanceof Node ? child : `${child}`)));
}

/** @type {(classes: string, ...children: Child[]) => HTMLElement} */
export const span = (classes, ...children) => h("span", { class: classes }, ...children);

/** @type {(...children: Child[]) => HTMLElement} */
export const row = (...children) => h("div", { class: "row" }, ...children);

/** @type {(label: string, onclick: () => unknown, classes?: string) => HTMLButtonElement} */
export const button = (label, onclick, classes) =>
  h("button", { type: "button", onclick, class: classes }, label);

/**
 * A titled part of a screen. Whatever follows the title in a list goes beside it.
 * @type {(title: string | [string, ...Child[]], ...children: Child[]) => HTMLElement}
 */
export function panel(title, ...children) {
  const [name, ...tools] = typeof title === "string" ? [title] : title;
  const header = h("header", {}, h("h2", {}, name), ...tools);
  return h("section", { class: "panel", "aria-label": name }, header, ...children);
}

/**
 * Panels under each other, in so many of the screen's twelve columns.
 * @type {(columns: number, ...children: Child[]) => HTMLElement}
 */
export function stack(columns, ...children) {
  const element = h("div", { class: "stack" }, ...children);
  element.style.setProperty("--span", `${columns}`);
  return element;
}

/** @type {typeof stack} */
export function centred(columns, ...children) {
  const element = stack(columns, ...children);
  element.classList.add("centred");
  return element;
}

/**
 * Labels and values: `facts` in a column, or `tiles` in a row. One with no value is left out.
 * @param {"facts" | "tiles"} layout
 * @param {Rows} [rows]
 */
export function definitions(layout, rows = []) {
  const node = h("dl", { class: layout });
  /** @param {Rows} rows */
  const update = (rows) => {
    const present = rows.filter(([, value]) => value != null && value !== false);
    fill(
      node,
      ...present.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
    );
  };
  update(rows);
  return { node, update };
}

/** @param {(text: string) => void} changed */
export function filterBox(changed) {
  const box = h("input", { type: "search", placeholder: "Filter", "aria-label": "Filter" });
  box.addEventListener("input", () => changed(box.value));
  return box;
}
