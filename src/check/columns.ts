import type { Board, Signal } from "../../boards/board.js";
import { rulesOf } from "../../boards/names.js";
import { TripbenchError } from "../../common/errors.js";
import type { NumberColumn } from "../../common/files/table.js";
import { sameName } from "../../common/text.js";

export type Strap = "strapCharge" | "strapDischarge" | "strapCells";

/** A column of a trace, by what it shows. */
export interface TraceColumn extends NumberColumn {
  role: "time" | "tap" | "sense" | "load" | "charge" | "discharge" | "current" | "ntc" | "openWire" | Strap;
  /** What is taken for granted in a trace that lacks it. */
  otherwise?: string;
}

/** Whether the board asserts a strap by tying it high. Undefined if its file does not say. */
export function assertedHigh({ straps, pins }: Board, strap: Strap): boolean | undefined {
  const stated = { strapCharge: straps.charge, strapDischarge: straps.discharge, strapCells: straps.cells?.level };
  const level = stated[strap]?.trim().toLowerCase() ?? "";
  if (["high", "vcc", "vdd", pins.supply.toLowerCase()].includes(level)) return true;
  return ["low", "gnd", "vss"].includes(level) ? false : undefined;
}

/** A board's trace columns: time, the taps from the bottom, then the rest, each after those that it is read by. */
export function columnsOf(board: Board): TraceColumn[] {
  const { pins } = board;
  const uses = (signal: Signal) => rulesOf(board).some(({ when }) => when.some((each) => each.signal === signal));
  const volts = (role: TraceColumn["role"], name: string): TraceColumn => ({ role, name, unit: "V" });
  const columns: TraceColumn[] = [
    { role: "time", name: "time", unit: "s", aliases: ["t", "seconds", "时间"] },
    ...(pins.taps ?? [pins.supply]).map((name) => volts("tap", name)),
    volts("sense", pins.sense),
  ];
  if (pins.load) columns.push(volts("load", pins.load));
  for (const gate of ["discharge", "charge"] as const) {
    const pin = pins[gate];
    columns.push(pin ? volts(gate, pin) : { role: gate, name: gate });
  }
  if (uses("current")) columns.push({ role: "current", name: "current", unit: "A" });

  const optional = (column: TraceColumn, otherwise: string) => columns.push({ ...column, optional: true, otherwise });
  if (uses("ntc") && board.parts.ntcReference) {
    optional({ role: "ntc", name: `R${pins.ntc}`, unit: "Ω" }, "the thermistor is cool");
  }
  for (const strap of ["strapCharge", "strapDischarge", "strapCells"] as const) {
    const pin = pins[strap];
    if (pin && assertedHigh(board, strap) !== undefined) optional(volts(strap, pin), `${pin} is not asserted`);
  }
  if (uses("openWire"))
    optional(
      { role: "openWire", name: "open wire", aliases: ["open_wire"] },
      "a wire can be open only where a tap has sunk",
    );
  return columns;
}

/** What is taken for granted of the pins that the board file gives no way to read. */
export function unreadable(board: Board): string[] {
  const roles = new Set<string>(columnsOf(board).map(({ role }) => role));
  return (["ntc", "strapCharge", "strapDischarge", "strapCells"] as const).flatMap((role) => {
    const pin = board.pins[role];
    if (!pin || roles.has(role)) return [];
    return role === "ntc"
      ? "the thermistor is cool (the board file gives no ntcReference)"
      : `${pin} is not asserted (the board file does not state its level)`;
  });
}

/** Gives columns the capture's own headings, by pin. A column that is named this way must be there. */
export function renamed(columns: TraceColumn[], headings: Readonly<Record<string, string>>): TraceColumn[] {
  const same = (a: string, b: string) => sameName(a.trim(), b.trim());
  const given = Object.entries(headings);
  for (const [pin] of given) {
    if (columns.some(({ name }) => same(name, pin))) continue;
    const names = columns.map(({ name }) => name).join(", ");
    throw new TripbenchError("usage", `this board's trace has no "${pin}"; write PIN=HEADING, with one of ${names}`);
  }
  const result = columns.map((column) => {
    const name = given.find(([pin]) => same(pin, column.name))?.[1];
    return name === undefined ? column : { ...column, name, aliases: [], optional: false };
  });
  const twice = result.find(({ name }, index) => result.findIndex((other) => same(other.name, name)) < index);
  if (twice) throw new TripbenchError("usage", `the column "${twice.name}" cannot stand for two pins`);
  return result;
}
