import { readFileSync } from "node:fs";
import { packagePath } from "../../common/package.js";
import { readStation } from "../../src/run/station/read-station.js";
import { fileWith } from "../support/files.js";

export const example = (name) => packagePath("examples", "stations", name);

/** An example's text with loopback addresses, which nothing dials, in place of its placeholders. */
export function filledIn(name) {
  let host = 0;
  return readFileSync(example(`${name}.yaml`), "utf8")
    .replace(/<[^>]* address>/g, () => `127.0.0.${++host}`)
    .replace("<port>", "/virtual/fixture");
}

/** Options that give a virtual bench the instruments, roles and fixture of an example. */
export function twinsOf(name, models = {}) {
  const { instruments, meter, cells, step, sense, fixtures } = readStation(fileWith(filledIn(name)));
  const own = Object.fromEntries(Object.entries(instruments).map(([each, { model }]) => [each, model]));
  const layout = { models: { ...own, ...models }, meter, cells, step, sense };
  return { board: "FM2113", kind: "bench", station: { layout, fixture: fixtures[0] } };
}
