// Every command of `recinto ctl`, and the trail of who gave which.

import { get, poll } from "../api.js";
import { perform } from "../dialogs.js";
import { fill, h, panel, span, stack } from "../dom.js";
import { form } from "../form.js";
import { dateAndTime, particulars, plain, titled, words } from "../format.js";
import { picker, table } from "../table.js";

/** @typedef {{time: string, by: string, act: string, refusal: string | null}} Act */

/** @type {(page: Page) => Promise<Child[]>} */
export async function commands({ params, signal }) {
  const catalogue = /** @type {{commands: CtlCommand[]}} */ (await get("operator/commands"))
    .commands;
  const trail = table({
    label: "Trail",
    classes: "full",
    columns: [
      ["Time", (/** @type {Act} */ it) => dateAndTime(it.time)],
      ["By", (it) => it.by],
      ["Act", (it) => [it.act, it.refusal && span("fault", ` (refused: ${it.refusal})`)], "prose"],
    ],
  });
  const look = poll("operator/trail", signal, (/** @type {{acts: Act[]}} */ body) =>
    trail.update(body.acts),
  );
  const answer = table({
    label: "Answer",
    classes: "tall",
    columns: [
      ["Line", (/** @type {Line} */ it) => words(plain(it.event))],
      ["Says", (it) => particulars(it, "event", "time"), "prose"],
    ],
  });
  const [place, answered] = [h("div"), panel("Answer", answer.node)];
  let chosen = "";

  /** @param {CtlCommand} command */
  function choose({ name, about, fields }) {
    const entry = form({
      fields: fields.map((field) => ({ ...field, label: titled(field.label) })),
      values: { symbol: params.get("symbol") ?? "" },
      verb: "Send",
      async submit(values) {
        const { lines = [] } =
          (await perform("operator/commands", { ...values, command: name })) ?? {};
        answer.update(lines);
        answered.hidden = lines.length === 0;
        look();
      },
    });
    [chosen, answered.hidden] = [name, true];
    fill(place, panel(["Command", span("", name)], h("p", {}, `${about}.`), entry.node));
    list.update(catalogue);
    entry.node.querySelector("input")?.focus();
  }
  const list = table({
    label: "Commands",
    classes: "tall",
    columns: [["Name", (/** @type {CtlCommand} */ it) => picker(it.name)]],
    decorate: (element, it) => element.classList.toggle("chosen", it.name === chosen),
    actions: { pick: choose },
  });
  if (catalogue[0]) choose(catalogue[0]);
  return [
    stack(2, panel("Commands", list.node)),
    stack(5, place, answered),
    stack(5, panel("Trail", trail.node)),
  ];
}
