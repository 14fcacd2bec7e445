import type { Command } from "commander";
import { formatQuantity, parseQuantity } from "../../../common/units.js";
import { type CommonOptions, print, table, withOutputOptions } from "../output.js";

export function limits(command: Command): void {
  withOutputOptions(command)
    .argument("<board>", "a built-in board, or a board or chip file")
    .option("--temperature <celsius>", "the limits at this temperature", "25")
    .action(async (name: string, options: CommonOptions & { temperature: string }) => {
      const [{ loadBoardAt }, { reportedParameters }] = await Promise.all([
        import("../../../boards/load.js"),
        import("../../../boards/names.js"),
      ]);
      const temperature = parseQuantity(options.temperature, "°C");
      const board = loadBoardAt(name, temperature);
      const rows = reportedParameters(board).map(({ symbol, name, unit, min, typ, max, band, grades }) => {
        const assumed = min === null && max === null && band ? { min: band[0], max: band[1] } : null;
        return { symbol, name, unit, min, typ, max, assumed, grades: grades ?? null };
      });
      const { chip, readings, untested } = board;
      print(options, { board: board.name, chip, temperature, limits: rows, readings, untested }, () => {
        const lines = rows.map(({ symbol, name, unit, min, typ, max, assumed, grades }) => {
          const shown = (value: number | null) => (value === null ? "" : formatQuantity(value, unit));
          const span = (range: { min: number; max: number }) => `${shown(range.min)} to ${shown(range.max)}`;
          const graded = Object.entries(grades ?? {}).map(([grade, range]) => `${grade}: ${span(range)}`);
          const info =
            min === null && max === null ? `info${assumed ? `; assumed ${span(assumed)}` : ""}` : graded.join("; ");
          return [symbol, name, shown(min), shown(typ), shown(max), info];
        });
        return [
          `${board.name} at ${temperature} °C`,
          table([["Symbol", "Parameter", "Min", "Typ", "Max", ""], ...lines]),
          ...(readings.length > 0 ? ["", "Readings of the datasheet:"] : []),
          ...readings.map(({ says, reading }) => `- ${says} ${reading}`),
        ].join("\n");
      });
    });
}
