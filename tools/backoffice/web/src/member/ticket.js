// The order ticket, which shows what an order is worth as it is typed.

import { post } from "../api.js";
import { perform } from "../dialogs.js";
import { definitions } from "../dom.js";
import { form } from "../form.js";
import { grouped, titled } from "../format.js";

const PAUSE_MS = 200;

/** @type {(venue: Venue, user: User, symbol: () => string) => ReturnType<typeof form>} */
export function ticket(venue, user, symbol) {
  const worth = definitions("facts");
  /** @type {(name: string, ...words: string[]) => (values: Values) => boolean} */
  const when =
    (name, ...words) =>
    (values) =>
      words.includes(values[name] ?? "");
  let timer = 0;

  const entry = form({
    classes: "compact",
    fields: [
      {
        name: "side",
        label: "Side",
        options: user.profile === "producer" ? ["sell"] : ["buy", "sell"],
      },
      { name: "type", label: "Type", options: venue.types },
      { name: "quantity", label: "Quantity", type: "number" },
      {
        name: "price",
        label: `Price, ${venue.currency}`,
        type: "number",
        shown: when("type", "limit", "stop_limit", "iceberg"),
      },
      { name: "stop", label: "Trigger", type: "number", shown: when("type", "stop", "stop_limit") },
      { name: "peak", label: "Peak", type: "number", shown: when("type", "iceberg") },
      venue.validities.length > 1 && {
        name: "validity",
        label: "Validity",
        options: venue.validities,
      },
      {
        name: "until",
        label: "Until",
        hint: "2026-03-10, or 11:30",
        shown: when("validity", "gtd", "gtt"),
      },
      venue.parking && { name: "parked", label: "Park it, outside the book", type: "checkbox" },
    ],
    below: worth.node,
    verb: "",
    changed(values) {
      entry.node.dataset.side = values.side;
      entry.send.textContent = `${titled(values.side ?? "")} ${symbol()}`;
      clearTimeout(timer);
      if (!values.quantity) return worth.update([]);
      const own = (timer = setTimeout(async () => {
        const { rows = [] } = await post("member/orders", whole(values)).catch(() => ({
          rows: [],
        }));
        const amounts = rows.filter(([label]) => /^(Value|VAT)/.test(label));
        if (own === timer) worth.update(amounts.map(([label, amount]) => [label, grouped(amount)]));
      }, PAUSE_MS));
    },
    async submit(values) {
      if (await perform("member/orders", whole(values))) entry.set({ quantity: "" });
    },
  });
  /** @param {Values} values */
  const whole = (values) => ({ validity: venue.validities[0] ?? "", ...values, symbol: symbol() });
  return entry;
}
