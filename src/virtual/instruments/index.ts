/** Virtual twins of the instruments. They take no figure from the drivers, so that the two cannot share a mistake. */

import { TripbenchError } from "../../../common/errors.js";
import type { MeterTerminals, SourceTerminals, VirtualDevice, World } from "../ports.js";
import { messageDevice } from "./device.js";
import { KEITHLEY_METERS } from "./keithley-dmm6500.js";
import { KEITHLEY_SMUS } from "./keithley-smu.js";
import { KEYSIGHT_METERS } from "./keysight-meters.js";
import { KORAD_SUPPLIES } from "./korad.js";
import { MeterInput } from "./meter-input.js";
import { RIGOL_SUPPLIES } from "./rigol-dp800.js";
import type { MeterTwin } from "./scpi-meters.js";
import { SELECTING_SUPPLIES, type SupplyTwin } from "./scpi-supplies.js";
import { SIGLENT_AND_RIGOL_METERS } from "./siglent-rigol-meters.js";
import { SIGLENT_SUPPLIES } from "./siglent-spd3303x.js";
import { SupplyOutput } from "./supply-output.js";

export { virtualChamber } from "./chamber.js";

const SUPPLIES: Record<string, SupplyTwin> = {
  ...SELECTING_SUPPLIES,
  ...RIGOL_SUPPLIES,
  ...SIGLENT_SUPPLIES,
  ...KORAD_SUPPLIES,
  ...KEITHLEY_SMUS,
};
const METERS: Record<string, MeterTwin> = { ...KEYSIGHT_METERS, ...KEITHLEY_METERS, ...SIGLENT_AND_RIGOL_METERS };
/** Models with no network port. */
const SERIAL = /^(?:KA3005PS?|72-2540|PS3005D|2400|34401A|DM3058E)$/;
const BAUD_RATE = 9600;

export interface VirtualModel {
  role: "supply" | "meter" | "chamber";
  /** Outputs that can be programmed. */
  channels: number;
  link: { kind: "tcp" } | { kind: "serial"; baudRate: number };
}

function twinOf<T>(twins: Record<string, T>, model: string): T {
  const twin = twins[model.toUpperCase()];
  if (twin) return twin;
  throw new TripbenchError(
    "usage",
    `there is no virtual ${model} for this role, only ${Object.keys(twins).join(", ")}`,
  );
}

function baudRateOf(model: string): number | undefined {
  return SERIAL.test(model.toUpperCase()) ? BAUD_RATE : undefined;
}

/** What a model's twin is, or undefined if it has none. */
export function virtualModel(model: string): VirtualModel | undefined {
  const key = model.toUpperCase();
  const baudRate = baudRateOf(model);
  const link: VirtualModel["link"] = baudRate ? { kind: "serial", baudRate } : { kind: "tcp" };
  const supply = SUPPLIES[key];
  if (supply) return { role: "supply", channels: supply.outputs.length, link };
  if (METERS[key]) return { role: "meter", channels: 0, link };
  return key === "ESPEC" ? { role: "chamber", channels: 0, link } : undefined;
}

/** `terminals` has channel 1 first; channels past its end are left unwired. */
export function virtualSupply(model: string, shared: World, terminals: SourceTerminals[]): VirtualDevice {
  const twin = twinOf(SUPPLIES, model);
  const world = { ...shared, random: shared.random.fork() };
  const outputs = twin.outputs.map((rating, index) => new SupplyOutput(world, rating, terminals[index]));
  return messageDevice(world.simulation, twin.firmware(outputs, world), baudRateOf(model));
}

export function virtualMeter(model: string, shared: World, terminals: MeterTerminals): VirtualDevice {
  const twin = twinOf(METERS, model);
  const world = { ...shared, random: shared.random.fork() };
  const input = new MeterInput(world, twin.rating, terminals);
  return messageDevice(world.simulation, twin.firmware(input, world), baudRateOf(model));
}
