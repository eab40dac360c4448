// Times as they were recorded: 07:00 on 2 March in Tokyo is 2 March, wherever the page is read.

const TIME = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d)([^Z+-]*))?(Z|[+-]\d\d:\d\d)?$/;

export const dayOf = (time = "") => TIME.exec(time)?.[1] ?? time;

/** The hour and minute, if there are any. */
export const clockOf = (time = "") => TIME.exec(time)?.[2] ?? "";

export const dayAndClockOf = (time = "") => `${dayOf(time)} ${clockOf(time)}`.trim();

/** For sorting. A time with no zone counts as UTC. */
export function instantOf(time = "") {
  const [, day, clock = "00:00", seconds = "", zone = "Z"] = TIME.exec(time) ?? [];
  return day ? Date.parse(`${day}T${clock}${seconds}${zone}`) : undefined;
}
