import { z } from "zod";
import type { Line } from "./line.js";
import type { Command } from "./protocol.js";

export function commandSchema({ sites }: Line): z.ZodType<Command> {
  const site = z.int().min(1).max(sites.length);
  return z.discriminatedUnion("do", [
    z.strictObject({ do: z.literal("scan"), serial: z.string() }),
    z.strictObject({ do: z.literal("set-lot"), name: z.string() }),
    z.strictObject({ do: z.literal("retest"), question: z.string(), site }),
    z.strictObject({ do: z.literal(["choose-site", "restore-site"]), site }),
    z.strictObject({ do: z.literal("acknowledge"), site: site.optional() }),
    z.strictObject({ do: z.literal(["stop", "resume", "dismiss"]) }),
  ]);
}

export function obey(line: Line, command: Command): void | Promise<void> {
  switch (command.do) {
    case "scan":
      return line.scan(command.serial);
    case "set-lot":
      return line.setLot(command.name);
    case "retest":
      return line.retest(command.question, command.site);
    case "choose-site":
      return line.choose(command.site);
    case "restore-site":
      return line.restore(command.site);
    case "acknowledge":
      return line.acknowledge(command.site);
    default:
      return line[command.do]();
  }
}
