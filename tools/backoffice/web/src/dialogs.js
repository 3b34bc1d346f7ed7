// Asking before an act, and telling what came of it.

import { post, reasonOf } from "./api.js";
import { button, definitions, h, row } from "./dom.js";

const TOAST_MS = 7000;
const MAX_TOASTS = 3;

export const toasts = h("div", { class: "toasts", role: "status" });

/** @param {string} text */
export const sentence = (text) =>
  text.replace(/^./, (first) => first.toUpperCase()).replace(/([^.?])$/, "$1.");

/** @type {(text: string, classes?: string) => void} */
export function toast(text, classes) {
  const note = toasts.appendChild(h("p", { class: classes }, text));
  if (toasts.children.length > MAX_TOASTS) toasts.firstChild?.remove();
  setTimeout(() => note.remove(), TOAST_MS);
}

/**
 * Shows a dialog, and tells whether it was closed with a yes.
 * @type {(title: string, content: (close: (agreed: boolean) => void) => Child[]) => Promise<boolean>}
 */
export function modal(title, content) {
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { "aria-label": title },
    h("h2", {}, title),
    ...content((agreed) => dialog.close(agreed ? "yes" : "")),
  );
  // A key that is still down from sending the form must not confirm it too.
  dialog.addEventListener(
    "keydown",
    (event) => event.repeat && event.key === "Enter" && event.preventDefault(),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    }),
  );
}

/** @type {(question: string, detail: Child, yes: string) => Promise<boolean>} */
export const agree = (question, detail, yes) =>
  modal(question, (close) => {
    const confirm = button(yes, () => close(true), "primary");
    confirm.autofocus = true;
    return [
      detail,
      row(
        button("Back", () => close(false)),
        confirm,
      ),
    ];
  });

/**
 * Posts a form, and again with `confirmed` if the venue asks and the user agrees.
 * @type {(path: string, values: Values) => Promise<Outcome | null>}
 */
export async function perform(path, values) {
  let outcome = await post(path, values);
  if (outcome.confirm) {
    if (!(await agree(outcome.confirm, definitions("facts", outcome.rows).node, "Confirm")))
      return null;
    outcome = await post(path, { ...values, confirmed: "yes" });
  }
  if (outcome.warning) {
    if (!(await agree("Price warning", h("p", { class: "warn" }, outcome.warning), "Insist")))
      return null;
    outcome = await post("member/orders/insist", {
      symbol: values.symbol ?? "",
      id: `${outcome.id}`,
    });
  }
  const { done = "", secret } = outcome;
  if (secret) {
    await modal(done, (close) => [
      h("p", { class: "secret" }, secret),
      h("p", { class: "soft" }, "It is shown only this once."),
      row(button("Close", () => close(true), "primary")),
    ]);
  } else if (done) toast(done);
  return outcome;
}

/**
 * The same from a button, which has no form to show a problem in.
 * @type {typeof perform}
 */
export const act = (path, values) =>
  perform(path, values).catch((error) => {
    toast(sentence(Object.values(error.fields ?? {})[0] ?? reasonOf(error)), "fault");
    return null;
  });
