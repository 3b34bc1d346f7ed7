// The firms that a member will not trade with.

import { poll } from "../api.js";
import { act } from "../dialogs.js";
import { centred, h, panel, span } from "../dom.js";
import { NONE } from "../format.js";
import { action, table } from "../table.js";

/** @type {ScreenMaker} */
export function counterparties({ user, signal }) {
  const firms = table({
    label: "Firms",
    classes: "full",
    key: (/** @type {Counterparty} */ it) => it.firm,
    columns: [
      ["Firm", (it) => it.firm],
      ["Name", (it) => it.name ?? NONE, "prose"],
      [
        "To you",
        (it) =>
          it.avoided ? span("badge refused", "unacceptable") : span("badge active", "acceptable"),
      ],
      user?.role === "general" && [
        "",
        (it) => action("mark", it.avoided ? "Accept" : "Avoid"),
        "number",
      ],
    ],
    actions: {
      mark: ({ firm, avoided }) =>
        act("member/counterparties", { firm, avoided: avoided ? "" : "yes" }).then(look),
    },
  });
  const look = poll(
    "member/counterparties",
    signal,
    (/** @type {{firms: Counterparty[]}} */ body) => firms.update(body.firms),
  );
  const about =
    "You and a firm that you avoid never trade, and never see each other's orders. The list lasts until you change it, which you can do between sessions.";
  return [
    centred(8, panel("Unacceptable counterparties", h("p", { class: "soft" }, about), firms.node)),
  ];
}
