// Forms. The venue does all the checking, and what it finds is shown beside each field.

import { Problem, reasonOf } from "./api.js";
import { modal, perform, sentence } from "./dialogs.js";
import { button, h, row } from "./dom.js";
import { titled } from "./format.js";

let fieldsMade = 0;

/** @param {Field} field */
function control(field) {
  const id = `field-${++fieldsMade}`;
  const shared = { id, name: field.name, "aria-describedby": `${id}-fault ${id}-hint` };
  const options = field.options?.map((it) => (typeof it === "string" ? [it, titled(it)] : it));
  const input = options
    ? h(
        "select",
        shared,
        field.optional && h("option"),
        ...options.map(([value, label]) => h("option", { value }, label)),
      )
    : h("input", {
        ...shared,
        type: field.type === "number" ? "text" : (field.type ?? "text"),
        inputmode: field.type === "number" ? "decimal" : undefined,
        autocomplete: field.autocomplete ?? "off",
      });
  const isTick = field.type === "checkbox";
  const label = h("label", { for: id }, field.label, field.optional && !isTick && " (optional)");
  const fault = h("small", { id: `${id}-fault`, class: "fault" });
  const classes = `field${isTick ? " tick wide" : field.wide ? " wide" : ""}`;
  const node = h(
    "div",
    { class: classes },
    label,
    input,
    fault,
    h("small", { id: `${id}-hint` }, field.hint),
  );
  return { field, node, input, fault };
}

/**
 * @param {object} spec
 * @param {(Field | false)[]} spec.fields
 * @param {string} spec.verb what its button says
 * @param {(values: Values) => Promise<unknown>} spec.submit
 * @param {Values} [spec.values]
 * @param {(values: Values) => void} [spec.changed]
 * @param {Child} [spec.below] what goes between the fields and the button
 * @param {Child} [spec.beside] what goes beside the button
 * @param {string} [spec.classes]
 */
export function form({ fields, verb, submit, changed, below, beside, classes, ...spec }) {
  const controls = fields.filter((field) => field !== false).map(control);
  const [send, problem] = [
    h("button", { class: "primary" }, verb),
    h("p", { class: "fault", role: "alert" }),
  ];
  const sections = [...new Set(controls.map(({ field }) => field.section))].flatMap((section) => {
    /** @type {HTMLElement[]} */
    const nodes = controls.filter(({ field }) => field.section === section).map(({ node }) => node);
    return section ? [h("fieldset", {}, h("legend", {}, section), ...nodes)] : nodes;
  });
  const node = h(
    "form",
    { class: classes, novalidate: true },
    ...sections,
    below,
    problem,
    row(beside, send),
  );

  /** @type {(among: typeof controls) => Values} */
  const read = (among) =>
    Object.fromEntries(
      among.map(({ field, input }) => [
        field.name,
        input instanceof HTMLInputElement && input.type === "checkbox"
          ? input.checked
            ? "yes"
            : ""
          : input.value,
      ]),
    );
  const values = () => read(controls.filter(({ node }) => !node.hidden));

  function refresh() {
    const all = read(controls);
    controls.forEach(({ field, node }) => (node.hidden = field.shown?.(all) === false));
    changed?.(values());
  }

  /** @param {unknown} [error] */
  function blame(error) {
    const faults = { ...(error instanceof Problem ? error.fields : {}) };
    for (const { field, input, fault } of controls) {
      fault.textContent = sentence(faults[field.name] ?? "");
      input.setAttribute("aria-invalid", `${field.name in faults}`);
      delete faults[field.name];
    }
    const first = controls.find(({ fault }) => fault.textContent);
    const rest = Object.values(faults)[0] ?? (error && !first ? reasonOf(error) : "");
    problem.textContent = sentence(rest);
    first?.input.focus();
  }

  /** @param {Values} values @param {string} [focus] */
  function set(values, focus) {
    for (const { field, input } of controls) {
      const value = values[field.name];
      if (value != null && input instanceof HTMLInputElement && input.type === "checkbox")
        input.checked = value === "yes";
      else if (value != null) input.value = value;
      if (field.name === focus) input.focus();
    }
    blame();
    refresh();
  }

  let isBusy = false;
  node.addEventListener("input", refresh);
  node.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    blame();
    await submit(values()).catch(blame);
    isBusy = false;
  });
  queueMicrotask(() => set(spec.values ?? {}));
  return { node, set, send };
}

/**
 * A form in a dialog, which posts its fields over `values`.
 * @type {(title: string, path: string, fields: (Field | false)[], values: Values) => Promise<boolean>}
 */
export const formDialog = (title, path, fields, values) =>
  modal(title, (close) => {
    /** @param {Values} typed */
    const submit = async (typed) => (await perform(path, { ...values, ...typed })) && close(true);
    return [
      form({
        fields,
        values,
        verb: "Continue",
        submit,
        beside: button("Close", () => close(false)),
      }).node,
    ];
  });
