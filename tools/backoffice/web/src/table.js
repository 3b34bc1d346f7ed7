// Tables that change in place, so that a row under the pointer, or with the focus, stays there.

import { fill, h } from "./dom.js";

/**
 * A heading, a row's cell under it, and their class.
 * @template Row @typedef {[string, (row: Row) => Child | Child[], ("number" | "prose")?]} Column
 */

/**
 * A button in a cell, for one of its table's actions.
 * @type {(name: string, label: Child, attributes?: Values) => HTMLElement}
 */
export const action = (name, label, attributes) =>
  h("button", { type: "button", "data-action": name, ...attributes }, label);

/**
 * The button by which the keyboard picks a row.
 * @type {(label: Child, described?: string) => HTMLElement}
 */
export const picker = (label, described) =>
  action("pick", label, { class: "plain", ...(described && { "aria-label": described }) });

/**
 * @template Row
 * @param {object} spec
 * @param {string} spec.label
 * @param {(Column<Row> | false)[]} spec.columns
 * @param {(row: Row) => unknown} [spec.key] what makes a row the same one; by default, all of it
 * @param {Record<string, (row: Row) => unknown>} [spec.actions] `pick` is a click anywhere on a row
 * @param {(element: HTMLElement, row: Row) => void} [spec.decorate]
 * @param {string} [spec.empty]
 * @param {string} [spec.classes]
 */
export function table({
  label,
  key = JSON.stringify,
  actions = {},
  decorate,
  empty = "None.",
  classes = "",
  ...spec
}) {
  const columns = spec.columns.filter((column) => column !== false);
  const headings = columns.map(([heading, , kind]) =>
    h("th", { scope: "col", class: kind }, heading || h("span", { class: "unseen" }, "Actions")),
  );
  const [body, blank] = [h("tbody"), h("p", {}, "Loading…")];
  const grid = h(
    "table",
    { class: actions.pick && "pickable" },
    h("thead", {}, h("tr", {}, ...headings)),
    body,
  );
  const node = h(
    "div",
    { class: `scroll ${classes}`, tabindex: "0", role: "group", "aria-label": label },
    grid,
    blank,
  );
  /** @type {Map<string, {element: HTMLElement, row: Row}>} */
  let shown = new Map();

  body.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element)) return;
    const entry = [...shown.values()].find(({ element }) => element.contains(target));
    if (entry) actions[target.closest("button")?.dataset.action ?? "pick"]?.(entry.row);
  });

  /** @param {Row[]} rows */
  function update(rows) {
    const earlier = shown;
    shown = new Map();
    for (const row of rows) {
      let name = `${key(row)}`;
      while (shown.has(name)) name += "+";
      const element = earlier.get(name)?.element ?? h("tr");
      earlier.delete(name);
      shown.set(name, { element, row });
      const cells = columns.map(([, cell, kind]) =>
        h("td", { class: kind }, ...[cell(row)].flat()),
      );
      if (!element.hasChildNodes()) fill(element, ...cells);
      else
        cells.forEach(
          (cell, at) =>
            element.children[at]?.isEqualNode(cell) || element.children[at]?.replaceWith(cell),
        );
      decorate?.(element, row);
    }
    earlier.forEach(({ element }) => element.remove());
    [...shown.values()].forEach(({ element }, at) => {
      if (body.children[at] !== element) body.insertBefore(element, body.children[at] ?? null);
    });
    [blank.textContent, blank.hidden] = [empty, rows.length > 0];
  }
  return { node, update };
}
