import { TripbenchError } from "../../../common/errors.js";
import type { Measurement } from "../../../common/measurement.js";
import { sameName } from "../../../common/text.js";
import { cellSymbol } from "../../report/values.js";
import { withLot } from "../../store/reader.js";
import type { BudgetOptions } from "../commands/budget.js";
import { print } from "../output.js";
import { describeBudget, repeatsOf } from "../text/lab.js";
import { lotHeading } from "../text/phrases.js";

/** JSON has every repeat's budget. A person is shown the largest of each set of repeats. */
export function showBudgets(options: BudgetOptions): Promise<void> {
  const isNamed = (name: string, each: Measurement) =>
    [each.symbol, cellSymbol(each)].some((own) => sameName(own, name));
  return withLot(options.store, options.lot, async (reader, lot) => {
    const units: { serial: string; measurements: Measurement[] }[] = [];
    for await (const { serial, measurements: all } of reader.units(lot.name)) {
      const measurements = all.filter(
        (each) => each.budget && (options.only?.some((name) => isNamed(name, each)) ?? true),
      );
      if (measurements.length > 0 && serial === (options.serial ?? serial)) units.push({ serial, measurements });
    }
    const missing = options.only?.find(
      (name) => !units.some((unit) => unit.measurements.some((each) => isNamed(name, each))),
    );
    if (units.length === 0 || missing !== undefined) {
      const what = `${missing === undefined ? "" : ` of ${missing}`}${options.serial === undefined ? "" : ` for ${options.serial}`}`;
      throw new TripbenchError("usage", `lot ${lot.name} holds no budget${what}. Only \`characterize\` keeps budgets`);
    }
    const largest = (repeats: Measurement[]) =>
      repeats.reduce((a, b) => ((b.uncertainty ?? 0) > (a.uncertainty ?? 0) ? b : a));
    print(options, { board: lot.board, lot: lot.name, virtual: lot.virtual, units }, () =>
      [
        lotHeading(lot),
        ...units.flatMap(({ serial, measurements }) =>
          repeatsOf(measurements).map((repeats) => describeBudget(serial, largest(repeats))),
        ),
      ].join("\n\n"),
    );
  });
}
