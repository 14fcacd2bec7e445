import type { Board, Parameter } from "../../../boards/board.js";
import { TripbenchError } from "../../../common/errors.js";

const NEVER = Number.POSITIVE_INFINITY;
export const RELEASE_DELAY = 2e-3;

/** Each role's unit, and its value on a chip whose file leaves it out. A role with none must be given. */
const ROLES = {
  overchargeTrip: ["V"],
  overchargeRelease: ["V"],
  overchargeDelay: ["s"],
  overchargeReleaseDelay: ["s", RELEASE_DELAY],
  overdischargeTrip: ["V"],
  overdischargeRelease: ["V"],
  overdischargeDelay: ["s"],
  overdischargeReleaseDelay: ["s", RELEASE_DELAY],
  overcurrentTrip: ["V"],
  overcurrentDelay: ["s"],
  overcurrentReleaseDelay: ["s", RELEASE_DELAY],
  overcurrent2Trip: ["V", NEVER],
  overcurrent2Delay: ["s", NEVER],
  overcurrent2ReleaseDelay: ["s", RELEASE_DELAY],
  shortTrip: ["V", NEVER],
  shortDelay: ["s", NEVER],
  shortReleaseDelay: ["s", RELEASE_DELAY],
  chargeOvercurrentTrip: ["V", -NEVER],
  chargeOvercurrentDelay: ["s", NEVER],
  chargeOvercurrentReleaseDelay: ["s", RELEASE_DELAY],
  chargerDetect: ["V", -0.5],
  loadDetect: ["V", 0.1],
  chargeHotTrip: ["", 0],
  chargeHotRelease: ["", 0],
  dischargeHotTrip: ["", 0],
  dischargeHotRelease: ["", 0],
  hotDelay: ["s", 0.05],
  hotReleaseDelay: ["s", RELEASE_DELAY],
  controlDelay: ["s", RELEASE_DELAY],
  operatingCurrent: ["A", 3e-6],
  sleepCurrent: ["A", 1.5e-6],
  powerDownCurrent: ["A", 0],
  continuousLoad: ["A", NEVER],
  onResistance: ["Ω", 0.05],
  pullUp: ["Ω", NEVER],
  pullDown: ["Ω", 15e3],
  chargeHigh: ["V", 12],
  dischargeHigh: ["V", 12],
  chargeLow: ["V", 0.1],
  dischargeLow: ["V", 0.1],
  chargeHighResistance: ["Ω", 2e3],
  dischargeHighResistance: ["Ω", 2e3],
  dischargeLowResistance: ["Ω", 2e3],
  zeroVoltCharger: ["V", NEVER],
  overchargeDrift: ["V/°C", 0],
  overcurrentDrift: ["V/°C", 0],
} as const satisfies Record<string, readonly [unit: string, absent?: number]>;

export type Role = keyof typeof ROLES;
export type Values = Record<Role, number>;

export const ALL_ROLES = Object.keys(ROLES) as Role[];
/** Each cell of a stack has its own comparators for these. */
export const CELL_ROLES: readonly Role[] = [
  "overchargeTrip",
  "overchargeRelease",
  "overdischargeTrip",
  "overdischargeRelease",
];
const CURRENT_TRIPS: readonly Role[] = ["overcurrentTrip", "shortTrip", "chargeOvercurrentTrip"];

const COMMON: readonly Role[] = [
  ...CELL_ROLES,
  ...CURRENT_TRIPS,
  ...(["overchargeDelay", "overchargeReleaseDelay", "overdischargeDelay", "overdischargeReleaseDelay"] as const),
  ...(["overcurrentDelay", "overcurrentReleaseDelay", "shortDelay"] as const),
  ...(["chargeOvercurrentDelay", "chargeOvercurrentReleaseDelay", "chargerDetect"] as const),
  ...(["operatingCurrent", "sleepCurrent", "pullDown", "overchargeDrift", "overcurrentDrift"] as const),
];
const ONE_CELL: readonly Role[] = [...COMMON, "powerDownCurrent", "pullUp", "zeroVoltCharger"];

const FAMILIES = {
  "gate-driver": {
    mosfets: "external",
    roles: [...ONE_CELL, "chargeHigh", "chargeLow", "dischargeHigh", "dischargeLow"],
  },
  "sense-pin-switch": { mosfets: "internal", roles: [...ONE_CELL, "onResistance"] },
  "power-pin-switch": { mosfets: "behind-sense-pin", roles: [...ONE_CELL, "onResistance", "continuousLoad"] },
  "stack-monitor": {
    mosfets: "external",
    roles: [
      ...COMMON,
      ...(["overcurrent2Trip", "overcurrent2Delay", "overcurrent2ReleaseDelay", "shortReleaseDelay"] as const),
      ...(["chargeHotTrip", "chargeHotRelease", "dischargeHotTrip", "dischargeHotRelease"] as const),
      ...(["hotDelay", "hotReleaseDelay", "controlDelay", "loadDetect", "chargeHigh", "dischargeHigh"] as const),
      ...(["chargeHighResistance", "dischargeHighResistance", "dischargeLowResistance"] as const),
    ],
  },
} as const satisfies Record<string, { mosfets: Board["mosfets"]; roles: readonly Role[] }>;

export type Family = keyof typeof FAMILIES;

/** A role that means nothing without another. */
const NEEDS: Partial<Record<Role, Role>> = {
  overcurrent2Trip: "overcurrent2Delay",
  shortTrip: "shortDelay",
  chargeOvercurrentTrip: "chargeOvercurrentDelay",
  chargeHotTrip: "chargeHotRelease",
  dischargeHotTrip: "dischargeHotRelease",
};

/** Which virtual chip stands in for a board's, and the parameter that sets each of its values, at 25 °C. */
export interface Casting {
  family: Family;
  roles: ReadonlyMap<Role, Parameter>;
}

export function valueWithout(role: Role): number | undefined {
  const [, absent]: readonly [string, number?] = ROLES[role];
  return absent;
}

const castings = new WeakMap<Board, Casting>();

export function castingOf(board: Board): Casting {
  const casting = castings.get(board) ?? cast(board.at(25));
  castings.set(board, casting);
  return casting;
}

function cast(board: Board): Casting {
  const refuse = (problem: string) =>
    new TripbenchError("bad-file", `${board.chip} cannot run on a virtual station: ${problem}`);
  if (!board.virtual || !Object.hasOwn(FAMILIES, board.virtual.family)) {
    throw refuse(`its chip file must name a \`virtual.family\`, one of ${Object.keys(FAMILIES).join(", ")}`);
  }
  const family = board.virtual.family as Family;
  const known: readonly Role[] = FAMILIES[family].roles;
  if (FAMILIES[family].mosfets !== board.mosfets)
    throw refuse(`a ${family} has \`mosfets: ${FAMILIES[family].mosfets}\``);
  if ((family === "stack-monitor") !== board.cells > 1) {
    throw refuse(`a ${family} has ${board.cells > 1 ? "one cell" : "two cells or more"}`);
  }

  const roles = new Map<Role, Parameter>();
  for (const [name, symbol] of Object.entries(board.virtual.roles)) {
    const role = known.find((each) => each === name);
    if (!role) throw refuse(`a ${family} has no role ${name}, only ${known.join(", ")}`);
    const parameter = board.parameters.get(symbol);
    if (!parameter) throw refuse(`the role ${role} names ${symbol}, which is not a parameter`);
    const [unit] = ROLES[role];
    const inAmperes = family === "power-pin-switch" && CURRENT_TRIPS.includes(role) && parameter.unit === "A";
    if (parameter.unit !== unit && !inAmperes) {
      throw refuse(`the role ${role} needs ${unit || "a ratio"}, and ${symbol} is in ${parameter.unit || "no unit"}`);
    }
    roles.set(role, parameter);
  }
  const required = [
    ...known.filter((role) => valueWithout(role) === undefined),
    ...[...roles.keys()].flatMap((role) => NEEDS[role] ?? []),
  ];
  const missing = required.filter((role) => !roles.has(role));
  if (missing.length > 0) throw refuse(`\`virtual.roles\` lacks ${missing.join(", ")}`);
  return { family, roles };
}
