import type { Board } from "../../boards/board.js";
import { outputName, reportedParameters, rulesOf } from "../../boards/names.js";
import { version } from "../../common/package.js";
import { obstacleTo, type Plan } from "../../procedures/plan.js";
import type { LimitSnapshot, Setup } from "../store/record.js";
import { DEFAULT_PLAN, type PlanFile } from "./plan-file.js";
import type { Station } from "./station/station.js";

export function limitsOf(board: Board): LimitSnapshot[] {
  return reportedParameters(board).map(({ symbol, name, nameZh, unit, min, typ, max }) => ({
    symbol,
    name,
    nameZh,
    unit,
    min,
    typ,
    max,
  }));
}

function signalsOf(board: Board): Record<string, string> {
  const { taps, supply, charge: _charge, discharge: _discharge, ...others } = board.pins;
  const cells = taps ? taps.map((_, index) => `cell ${index + 1}`) : [supply];
  return {
    ...Object.fromEntries(cells.map((name, index) => [`cell${index + 1}`, name])),
    ...others,
    ...Object.fromEntries(
      (["charge", "discharge", "path"] as const).map((output) => [output, outputName(board, output)]),
    ),
  };
}

/** All that is needed to read a run's results later, with none of its files. */
export function setupOf(command: Setup["command"], plan: Plan, planFile: PlanFile, station: Station): Setup {
  const { board } = plan;
  const waived = plan.tests.flatMap((test) => {
    const reason = test.waived ? station.sites.map((rig) => obstacleTo(test, rig)).find(Boolean) : undefined;
    return reason ? [{ test: test.name, reason }] : [];
  });
  const coefficients =
    command === "characterize" ? [] : reportedParameters(board).filter(({ test }) => test?.method === "coefficient");
  const omitted = [
    ...plan.omitted,
    ...coefficients.map(({ symbol }) => ({ test: symbol, reason: "left to characterize" })),
    ...board.untested.map(({ row, why }) => ({ test: row, reason: why })),
  ];
  return {
    command,
    software: version,
    board: {
      name: board.name,
      chip: board.chip,
      limits: limitsOf(board),
      readings: [...board.readings],
      signals: signalsOf(board),
      rules: rulesOf(board).map(({ id }) => id),
    },
    station: station.snapshot,
    plan: { file: planFile === DEFAULT_PLAN ? null : planFile, marginal: planFile.marginal, omitted, waived },
  };
}
