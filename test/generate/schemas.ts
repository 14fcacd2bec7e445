import { z } from "zod";
import { boardSchema } from "../../boards/board-file.js";
import { chipSchema } from "../../boards/chip-file.js";
import { planSchema } from "../../src/run/plan-file.js";
import { stationSchema } from "../../src/run/station/station-file.js";

const SCHEMAS = { chip: chipSchema, board: boardSchema, station: stationSchema, plan: planSchema };

/** A JSON Schema for each kind of file, by its path. They describe what is written, before units are read. */
export function schemas() {
  return Object.fromEntries(
    Object.entries(SCHEMAS).map(([kind, schema]) => {
      const { $schema, ...body } = z.toJSONSchema(schema, { io: "input", target: "draft-7" });
      const document = { $schema, title: `A tripbench ${kind} file`, ...body };
      return [`schemas/${kind}.json`, `${JSON.stringify(document, null, 2)}\n`];
    }),
  );
}
