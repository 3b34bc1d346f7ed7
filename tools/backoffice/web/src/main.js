// The frame around the screens, and the choice of one by the address's fragment.

import { get, link, reasonOf } from "./api.js";
import { act, sentence, toasts } from "./dialogs.js";
import { button, fill, h, span } from "./dom.js";
import { dateAndTime } from "./format.js";
import { account } from "./member/account.js";
import { counterparties } from "./member/counterparties.js";
import { deals } from "./member/deals.js";
import { trade } from "./member/trade.js";
import { commands } from "./operator/commands.js";
import { history } from "./operator/history.js";
import { market } from "./operator/market.js";
import { markets } from "./operator/markets.js";
import { members } from "./operator/members.js";
import { system } from "./operator/system.js";
import { logIn, password } from "./public/login.js";
import { participant, profile } from "./public/register.js";
import { results } from "./public/results.js";
import { reports } from "./reports.js";

/**
 * Each screen's address, its title and its maker. The venue checks every call for itself, so this
 * only spares users what they cannot have.
 * @type {(venue: Venue, user: User | null) => ([string, string, ScreenMaker] | false)[]}
 */
function screens(venue, user) {
  if (!user) {
    return [
      ["login", "Log in", logIn],
      ["results", "Results", results],
      ["participant", "Register", participant],
      ["profile", "Add a profile", profile],
    ];
  }
  /** @type {ReturnType<typeof screens>} */
  const own =
    user.role === "operator"
      ? [
          ["markets", "Markets", markets],
          ["markets/one", "Instrument", market],
          ["commands", "Commands", commands],
          ["members", "Members", members],
          ["history", "History", history],
          ["system", "System", system],
        ]
      : [
          ["trade", "Trade", trade],
          !!venue.refunds && ["account", "Account", account],
          venue.avoidance && ["counterparties", "Counterparties", counterparties],
          venue.deals && ["deals", "Deals", deals],
        ];
  return [
    ...own,
    ["reports", "Reports", reports],
    ["results", "Results", results],
    ["password", "Password", password],
  ];
}

const [bar, alert, clock] = [
  h("header", { class: "bar" }),
  h("p", { class: "alert", role: "alert" }),
  span("soft"),
];
const main = h("main", { tabindex: "-1" });
let visit = new AbortController();

/** @type {(venue: Venue, user: User | null, links: HTMLElement[]) => void} */
function paintBar(venue, user, links) {
  const who = user && [
    user.name,
    user.firm && `firm ${user.firm}`,
    user.profile,
    user.role !== user.name && user.role,
  ];
  fill(
    bar,
    button("Skip to the screen", () => main.focus(), "skip"),
    h(
      "div",
      { class: "brand" },
      h("img", { src: "/icon.svg", alt: "" }),
      "Recinto",
      span("soft", venue.name),
    ),
    h("nav", { "aria-label": "Screens" }, ...links),
    h(
      "div",
      { class: "who" },
      clock,
      who && span("", who.filter(Boolean).join(" · ")),
      user && button("Log out", () => act("logout", {}).then(show)),
    ),
  );
}

async function show() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  const [address, query] = location.hash.slice(1).split("?");
  try {
    /** @type {{venue: Venue, user: User | null}} */
    const { venue, user } = await get("session");
    const offered = screens(venue, user).filter((screen) => screen !== false);
    const chosen = offered.find(([name]) => name === address) ?? offered[0];
    if (!chosen || signal.aborted) return;
    const [name, title, make] = chosen;
    link.token = user?.token ?? "";
    const content = await make({ venue, user, signal, params: new URLSearchParams(query) });
    if (signal.aborted) return;
    const links = offered
      .filter(([other]) => !other.includes("/"))
      .map(([other, label]) =>
        h(
          "a",
          { href: `#${other}`, "aria-current": name.split("/")[0] === other && "page" },
          label,
        ),
      );
    paintBar(venue, user, links);
    document.title = `${title} · ${venue.name} · Recinto`;
    document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
    fill(main, h("h1", { class: "unseen" }, title), ...content);
    main.focus({ preventScroll: true });
  } catch (error) {
    link.lost(reasonOf(error));
    setTimeout(() => signal.aborted || show(), 3000);
  }
}

link.tick = ({ time, loading }) => {
  clock.textContent = dateAndTime(time) + (loading ? " · reading the day so far" : "");
  alert.textContent = "";
  document.body.classList.remove("stale");
};
link.lost = (reason) => {
  alert.textContent = `This screen is not up to date. ${sentence(reason)}`;
  document.body.classList.add("stale");
};
link.renew = show;
fill(document.body, bar, alert, main, toasts);
addEventListener("hashchange", show);
show();
