// Reports to download.

import { download } from "./api.js";
import { centred, h, panel } from "./dom.js";
import { form } from "./form.js";
import { titled } from "./format.js";

/** @type {Field[]} */
export const PERIOD = [
  { name: "from", label: "First day", type: "date" },
  { name: "to", label: "Last day", type: "date" },
  { name: "symbol", label: "Instrument", optional: true },
];

/** @type {ScreenMaker} */
export function reports({ venue, user }) {
  const [isOperator, offered, about] = [
    user?.role === "operator",
    new Map(user?.reports),
    h("p", { class: "soft" }),
  ];
  const choice = form({
    fields: [
      {
        name: "kind",
        label: "Report",
        options: [...offered.keys()].map((kind) => [kind, titled(kind)]),
      },
      {
        name: "format",
        label: "Format",
        options: [
          ["xlsx", "Spreadsheet (.xlsx)"],
          ["csv", "Text (.csv)"],
        ],
      },
      ...PERIOD,
      isOperator && { name: "firm", label: "Firm", optional: true },
    ],
    values: { from: venue.day, to: venue.day },
    changed: ({ kind }) => (about.textContent = `${offered.get(kind ?? "")}.`),
    below: about,
    verb: "Download",
    submit: (values) => download(isOperator ? "operator/report" : "member/report", values),
  });
  return [centred(6, panel("Download a report", choice.node))];
}
