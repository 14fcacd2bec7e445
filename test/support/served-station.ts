import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch, start } from "./cli.js";

/** `tripbench virtual` in another process. `energized(value)` resolves with the time of the next such event. */
export async function servedStation(station, parts = undefined) {
  const folder = scratch();
  const [file, store, partsFile] = ["station.yaml", "store.db", "parts.json"].map((name) => join(folder, name));
  if (parts) writeFileSync(partsFile, JSON.stringify(parts));
  const flags = ["--station", station, "--board", "FM2113", "--write-station", file, "--json"];
  const { child, output, ended } = start(["virtual", ...flags, ...(parts ? ["--parts", partsFile] : [])]);
  const events = () => output.stdout.split("\n").slice(0, -1).map(JSON.parse);
  const next = (fits) => {
    const seen = events().length;
    return new Promise((resolve, reject) => {
      child.stdout.on("data", () => events().slice(seen).some(fits) && resolve(performance.now() / 1000));
      void ended.then(({ stderr }) => reject(new Error(`the virtual station ended: ${stderr}`)));
    });
  };
  await next(({ event }) => event === "ready");
  return {
    ...{ file, store, partsFile, events, child },
    energized: (value) => next((event) => event.value === value),
    screen: (...more) => ["screen", "--board", "FM2113", "--station", file, "--store", store, "--lot", "L", ...more],
  };
}
