// Validating registrations and top-ups, and looking after logins.

import { get, poll } from "../api.js";
import { act, perform } from "../dialogs.js";
import { panel, span, stack } from "../dom.js";
import { form, formDialog } from "../form.js";
import { badge, grouped, titled, words } from "../format.js";
import { action, table } from "../table.js";

/**
 * @typedef {{id: number, participant: number | null, firm: string, standing: string, details: Values}} Registration
 * @typedef {{name: string, access: number | null, standing: string}} Login
 */

/** @type {Record<string, string[]>} */
const DECISIONS = {
  pending: ["validate", "refuse"],
  refused: ["validate"],
  active: ["disable"],
  disabled: ["enable"],
};

/** @type {(page: Page) => Promise<Child[]>} */
export async function members({ venue, signal }) {
  const forms = /** @type {Forms} */ (await get("public/forms"));
  /** @type {(verb: string) => [string, (it: Registration) => unknown]} */
  const decision = (verb) => [
    verb,
    ({ id }) => act("operator/members/decide", { id: `${id}`, action: verb }).then(look),
  ];
  const registrations = table({
    label: "Registrations",
    classes: "tall",
    key: (/** @type {Registration} */ it) => it.id,
    empty: "Nobody has registered.",
    columns: [
      ["Number", (it) => [it.participant && span("soft", "↳ "), it.id]],
      ["Firm", (it) => it.firm],
      [
        "Who",
        ({ participant, details }) =>
          participant
            ? [
                details.contact,
                span(
                  "soft",
                  ` ${[details.profile, details.role, details.account].filter(Boolean).join(" · ")}`,
                ),
              ]
            : [details.name, span("soft", ` ${words(details.holder ?? "")}`)],
        "prose",
      ],
      ["Standing", (it) => badge(it.standing)],
      [
        "",
        (it) => [
          ...(DECISIONS[it.standing] ?? []).map((verb) => action(verb, titled(verb))),
          action("correct", "Details"),
          !it.participant && action("reset", "New password"),
          action("erase", "Erase"),
        ],
        "number",
      ],
    ],
    actions: {
      ...Object.fromEntries(
        ["validate", "refuse", "disable", "enable", "erase", "reset"].map(decision),
      ),
      correct: ({ id, participant, details }) =>
        formDialog(
          `Details of ${id}`,
          "operator/members/correct",
          participant ? forms.profile : forms.participant,
          { ...details, id: `${id}` },
        ).then(look),
    },
  });

  /** @type {(verb: string) => (it: TopUp) => unknown} */
  const settle =
    (verb) =>
    ({ number }) =>
      act("operator/commands", { command: `top-up ${verb}`, number: `${number}` }).then(look);
  const topUps = table({
    label: "Top-ups",
    empty: "None is waiting.",
    columns: [
      ["Top-up", (/** @type {TopUp} */ it) => it.number],
      ["Account", (it) => it.account],
      [`Amount, ${venue.currency}`, (it) => grouped(it.amount), "number"],
      ["", () => [action("validate", "Validate"), action("refuse", "Refuse")], "number"],
    ],
    actions: { validate: settle("validate"), refuse: settle("refuse") },
  });

  /** @param {Login} login */
  const roleOf = ({ access }) => (access == null ? "operator" : "member");
  /** @type {(verb: string) => (it: Login) => unknown} */
  const onLogin = (verb) => (it) =>
    act("operator/logins", { action: verb, name: it.name, role: roleOf(it) }).then(look);
  const logins = table({
    label: "Logins",
    columns: [
      ["Login", (/** @type {Login} */ it) => it.name],
      ["Role", (it) => [roleOf(it), " ", it.standing !== "active" && badge(it.standing)]],
      ["", () => [action("issue", "New password"), action("remove", "End")], "number"],
    ],
    actions: { issue: onLogin("issue"), remove: onLogin("remove") },
  });
  const issue = form({
    classes: "compact",
    fields: [
      { name: "role", label: "Role", options: ["member", "operator"] },
      { name: "name", label: "Access, or name" },
    ],
    verb: "Issue a login",
    submit: (values) => perform("operator/logins", { ...values, action: "issue" }).then(look),
  });

  /** @type {() => unknown} */
  const look = poll(
    "operator/members",
    signal,
    (/** @type {{registrations: Registration[], logins: Login[], top_ups: TopUp[]}} */ body) => {
      registrations.update(body.registrations);
      logins.update(body.logins);
      topUps.update(body.top_ups);
    },
  );
  return [
    stack(
      8,
      panel("Registrations", registrations.node),
      !!venue.refunds && panel("Top-ups", topUps.node),
    ),
    stack(4, panel("Logins", logins.node, issue.node)),
  ];
}
