// Values for people.

import { span } from "./dom.js";

export const NONE = "–";

/**
 * Thousands are set apart by a space, which nobody takes for a decimal mark.
 * @param {number | string | null | undefined} value
 */
export const grouped = (value) =>
  `${value ?? NONE}`.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, "\u202f"));

/** @type {Values} */
const SPELT = {
  ioc: "immediate or cancel",
  fok: "fill or kill",
  gtc: "till cancelled",
  gtd: "till a date",
  gtt: "till a time",
};

/** @param {string} word */
export const words = (word) => SPELT[word] ?? word.replace(/[_-]/g, " ");

/** @param {string} word */
export const titled = (word) => words(word).replace(/^./, (first) => first.toUpperCase());

/** @param {string} state */
export const badge = (state) => span(`badge ${state}`, words(state));

/** @param {Side | null} side */
export const sided = (side) => (side ? span(side, titled(side)) : NONE);

/** @param {string} time */
export const timeOfDay = (time) => time.slice(11, 19);

/** @param {string} time */
export const dateAndTime = (time) => time.slice(0, 19).replace("T", " ");

/**
 * An instant on the clock that `sample` was written on, as `2026-03-10 09:30:15.250`.
 * @type {(ms: number, sample: string) => string}
 */
export function inZoneOf(ms, sample) {
  const offset = Date.parse(`${sample.slice(0, -6)}Z`) - Date.parse(sample);
  return new Date(ms + offset).toISOString().slice(0, -1).replace("T", " ");
}

/** @type {(next: string | null, clock: Clock) => string} */
export function countdown(next, clock) {
  if (!next) return NONE;
  const seconds = Math.max(0, Math.ceil((Date.parse(next) - Date.parse(clock.time)) / 1000));
  return `${Math.floor(seconds / 3600)}:${new Date(seconds * 1000).toISOString().slice(14, 19)}`;
}

/** @param {unknown} value @returns {string} */
export const plain = (value) =>
  Array.isArray(value) ? value.map(plain).join(" – ") : `${value ?? NONE}`;

/** @type {(line: Line, ...except: string[]) => string} */
export function particulars(line, ...except) {
  const fields = Object.entries(line).filter(
    ([name, value]) => value != null && !except.includes(name),
  );
  return fields.map(([name, value]) => `${words(name)} ${plain(value)}`).join(" · ");
}

/** @param {Some<unknown>} some */
export const shownOf = ({ rows, total }) =>
  rows.length < total ? `${rows.length} of ${grouped(total)} shown` : "";
