// Registering a participant, and its profiles.

import { get } from "../api.js";
import { perform } from "../dialogs.js";
import { centred, fill, h, panel } from "../dom.js";
import { form } from "../form.js";
import { newPassword } from "./login.js";

/** @type {Field} */
const CONSENT = {
  name: "consent",
  type: "checkbox",
  label:
    "The venue may keep these details in order to run the market, until I ask for them to be erased",
};

/** @type {(spec: {title: string, about: string, path: string, fields: Field[], values?: Values, next: (id: unknown) => Child}) => Child[]} */
function registration({ title, about, path, fields, values, next }) {
  const entry = form({
    fields: [...fields, ...newPassword("Password"), CONSENT],
    values,
    verb: "Register",
    async submit(values) {
      const outcome = await perform(path, values);
      if (outcome)
        fill(place, panel("Registered", h("p", {}, outcome.done), h("p", {}, next(outcome.id))));
    },
  });
  const place = centred(8, panel(title, h("p", { class: "soft" }, about), entry.node));
  return [place];
}

/** @type {(page: Page) => Promise<Child[]>} */
export async function participant() {
  const forms = /** @type {Forms} */ (await get("public/forms"));
  return registration({
    title: "Register a participant",
    about:
      "A participant is a company or a person. It trades through profiles, which it registers next. The operator validates both.",
    path: "public/participants",
    fields: forms.participant,
    next: (id) => h("a", { href: `#profile?participant=${id}` }, "Register its first profile"),
  });
}

/** @type {(page: Page) => Promise<Child[]>} */
export async function profile({ params }) {
  const [forms, section] = [/** @type {Forms} */ (await get("public/forms")), "Participant"];
  return registration({
    title: "Register a profile",
    about:
      "A profile has a login of its own. A producer may only sell, and a viewer may only look. Profiles that name no account share their participant's.",
    path: "public/profiles",
    fields: [
      { section, name: "participant", label: "Participant's number" },
      { section, name: "participant_password", label: "Participant's password", type: "password" },
      ...forms.profile,
    ],
    values: { participant: params.get("participant") ?? "" },
    next: () => h("a", { href: "#login" }, "Go to the login"),
  });
}
