import type { StationFile } from "../run/station/station-file.js";

/** Which instruments a virtual station has, and what each channel is wired to. */
export interface Layout extends Pick<StationFile, "meter" | "step" | "sense" | "power" | "chamber"> {
  /** Each instrument's model, by its name in the station file. */
  models: Record<string, string>;
  cells?: StationFile["cells"];
}

const SUPPLY = "E36312A";
const CHANNELS = 3;
const SHARED = { models: { dmm: "34465A", chamber: "ESPEC" }, meter: "dmm", chamber: "chamber" };

export function standardLayout(kind: StationFile["kind"], cells: number): Layout {
  if (kind === "line") {
    // The first channel stops at 6 V.
    return { ...SHARED, models: { supply: SUPPLY, ...SHARED.models }, power: { instrument: "supply", channel: 2 } };
  }
  const channels = Array.from({ length: cells + 2 }, (_, index) => ({
    instrument: `supply${Math.floor(index / CHANNELS) + 1}`,
    channel: (index % CHANNELS) + 1,
  }));
  const supplies = Object.fromEntries(channels.map(({ instrument }) => [instrument, SUPPLY]));
  const [step, last] = channels.slice(cells);
  // The sense divider needs more than a first channel's 6 V.
  const sense = last && { ...last, channel: Math.max(2, last.channel) };
  return { ...SHARED, models: { ...supplies, ...SHARED.models }, cells: channels.slice(0, cells), step, sense };
}
