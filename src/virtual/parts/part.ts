import type { Board, Parameter } from "../../../boards/board.js";
import { TripbenchError } from "../../../common/errors.js";
import { castingOf, RELEASE_DELAY, type Role } from "../chips/families.js";
import { FAULTS, type FaultName } from "../chips/faults.js";

/** A virtual part. What it leaves out is typical. */
export interface Part {
  serial: string;
  /** By symbol, in SI. `VDET1.3` is that parameter on cell 3 alone. */
  values?: Readonly<Record<string, number>>;
  faults?: readonly FaultName[];
  /** Whether it wakes with discharge off until its sense pin is pulled down. */
  lockedOut?: boolean;
  /** Seeds its drift with temperature and a finished board's resistances. Without it, the serial does. */
  seed?: number;
}

export function typicalPart(board: Board): Part {
  const values = [...castingOf(board).roles].map(([role, parameter]) => [
    parameter.symbol,
    typicalValue(role, parameter),
  ]);
  return { serial: "typical", values: Object.fromEntries(values) };
}

export function typicalValue(role: Role, { symbol, min, typ, max, band }: Parameter): number {
  if (typ !== null && (min === null || typ > min) && (max === null || typ < max)) return typ;
  if (min !== null && max !== null) return (min + max) / 2;
  if (max !== null) return max > 0 ? max * 0.6 : max * 1.4;
  if (min !== null) return min > 0 ? min * 1.4 : min * 0.6;
  if (!band) throw new TripbenchError("bad-file", `${symbol} needs a limit or a typical value to set a virtual part`);
  const [low, high] = band;
  return role.endsWith("ReleaseDelay") && low < RELEASE_DELAY && RELEASE_DELAY < high
    ? RELEASE_DELAY
    : (low + high) / 2;
}

/** The faults that this board's chip can have, and those of its socket. */
export function faultsOf(board: Board): FaultName[] {
  const { family, roles } = castingOf(board);
  return (Object.keys(FAULTS) as FaultName[]).filter((name) => {
    const { families, needs } = FAULTS[name];
    return families.includes(family) && (!needs || roles.has(needs));
  });
}
