// Logging in, and changing a password.

import { link, post } from "../api.js";
import { perform } from "../dialogs.js";
import { centred, h, panel } from "../dom.js";
import { form } from "../form.js";

/** @type {(section?: string) => Field[]} */
export const newPassword = (section) => [
  {
    section,
    name: "password",
    label: "New password",
    type: "password",
    autocomplete: "new-password",
    hint: "At least 12 characters",
  },
  {
    section,
    name: "repeat",
    label: "The same again",
    type: "password",
    autocomplete: "new-password",
  },
];

/** @type {ScreenMaker} */
export function logIn({ venue }) {
  const entry = form({
    classes: "single",
    fields: [
      { name: "name", label: "Profile number, or operator's name", autocomplete: "username" },
      { name: "password", label: "Password", type: "password", autocomplete: "current-password" },
    ],
    verb: "Log in",
    submit: (values) => post("login", values).then(link.renew),
  });
  const lost = h(
    "p",
    { class: "soft" },
    "If you have lost your password, the operator can issue another.",
  );
  return [centred(4, panel("Log in", h("p", {}, `${venue.description}.`), entry.node, lost))];
}

/** @type {ScreenMaker} */
export function password() {
  const change = form({
    classes: "single",
    fields: [
      {
        name: "current",
        label: "Present password",
        type: "password",
        autocomplete: "current-password",
      },
      ...newPassword(),
    ],
    verb: "Change",
    submit: (values) => perform("password", values).then(link.renew),
  });
  return [centred(4, panel("Change your password", change.node))];
}
