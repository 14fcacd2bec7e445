import { formatQuantity } from "../../common/units.js";
import { ADC_CODES, ADCS, type Adc } from "../../instruments/fixture/wiring.js";
import type { Bench } from "../../procedures/bench/bench.js";
import { fit } from "../../procedures/bench/calibrate.js";
import { hazard } from "../../procedures/bench/guard.js";
import { allCells, cellsOf, usesPackLine } from "../../procedures/bench/levels.js";
import { type MeterReading, readVolts, voltsUpTo } from "../../procedures/bench/meter-bus.js";
import { binary } from "../../procedures/bench/relays.js";
import { type Finding, fault, ok } from "./finding.js";

const SAMPLES = 64;
/** A worse gain, offset or scatter is a broken input, not something to correct. */
const WORST = { gain: 0.05, codes: 10 };
const OF_SPAN = [-0.8, -0.4, 0, 0.4, 0.8];
/** It ends at rest, which leaves the pack line its widest range. */
const OF_REST = [0.2, 0.4, 0.6, 0.8, 1];

/** Corrects each ADC channel that this board uses. They read the sense contacts, so it needs a board with no chip. */
export async function calibrateAdcs(bench: Bench): Promise<Finding[]> {
  const { board, rig } = bench;
  const topTap = binary(["monitor0", "monitor1", "monitor2"], board.cells - 1);
  await rig.relays.latch({ ...topTap, monitorOn: true }, 0);
  const monitor = await calibrateAdc(bench, "monitor", OF_REST, async (share) => {
    await bench.set({ pack: 0, ...allCells(board, share * board.rest) });
    const sum = (of: (cell: ReturnType<typeof cellsOf>[number]) => number) =>
      cellsOf(board).reduce((total, cell) => total + of(cell), 0);
    return {
      value: sum((cell) => rig.stage.snap(cell, bench.levels[cell])),
      bound: sum((cell) => rig.stage.uncertainty(cell)),
    };
  });
  await rig.relays.latch({ monitorOn: false }, 0);
  const findings = [monitor];
  for (const adc of usesPackLine(board) ? (["packCoarse", "packFine"] as const) : []) {
    const levels = OF_SPAN.map((share) => share * ADCS[adc].high);
    const safe = levels.filter((pack) => !hazard(board, { ...bench.levels, pack }));
    const read = async (pack: number) => {
      await bench.set({ pack });
      return readVolts(rig, ["meterPack"], voltsUpTo(5));
    };
    findings.push(await calibrateAdc(bench, adc, safe, read));
  }
  return findings;
}

async function calibrateAdc(
  { rig }: Bench,
  adc: Adc,
  levels: number[],
  make: (level: number) => Promise<MeterReading>,
): Promise<Finding> {
  const { corrections } = rig.calibration;
  delete corrections[adc];
  const points = [];
  for (const level of levels)
    points.push({ ...(await make(level)), expected: await rig.fixture.readAdc(adc, SAMPLES) });
  const correction = fit(points);
  const { gain, offset, uncertainty } = correction;
  const code = (ADCS[adc].high - ADCS[adc].low) / ADC_CODES;
  const sound = Math.abs(gain - 1) < WORST.gain && Math.max(Math.abs(offset), uncertainty) < WORST.codes * code;
  const found = `${adc}: gain ${gain.toFixed(4)}, offset ${formatQuantity(offset, "V", 2)}`;
  if (!sound) return fault("ADC", `${found}; check its amplifier and the ADC's reference`);
  corrections[adc] = correction;
  return ok("ADC", found);
}
