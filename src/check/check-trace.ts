import type { Board } from "../../boards/board.js";
import { badFile } from "../../common/files/file-error.js";
import { readNumbers } from "../../common/files/table.js";
import { formatQuantity } from "../../common/units.js";
import type { Findings } from "../reference/judgement.js";
import { Reference } from "../reference/reference.js";
import { columnsOf, renamed, type TraceColumn, unreadable } from "./columns.js";
import { Sampler, type Tolerances } from "./sampler.js";

export interface CheckOptions extends Partial<Tolerances> {
  /** The capture's own headings, by pin. */
  columns?: Readonly<Record<string, string>>;
}

export interface TraceSummary {
  verdict: "pass" | "fail";
  rows: number;
  seconds: number;
  /** The longest time between two rows. No delay can be checked more finely there. */
  longestInterval: number;
  /** How long the chip had too little supply for its rules to hold, or its gates could not be read. */
  unjudgedSeconds: number;
  exercised: string[];
  /** What was taken for granted of the inputs that the trace does not show. */
  assumptions: string[];
}

/** Beyond this a number is an instrument's overload mark, or in another unit. */
const MOST_VOLTS_OR_AMPS = 1000;

/** Holds a trace file against a board's rules, in constant memory. Findings go to `sink` as they are made. */
export async function checkTrace(
  path: string,
  board: Board,
  sink: Pick<Findings, "transition" | "violation">,
  { accuracy = 5e-3, currentAccuracy = 0.1, gateThreshold = 1, columns: headings = {} }: CheckOptions = {},
): Promise<TraceSummary> {
  const columns = renamed(columnsOf(board), headings);
  const exercised = new Set<string>();
  const assumptions = unreadable(board);
  let failed = false;
  const reference = new Reference(board, {
    transition: (transition) => sink.transition(transition),
    violation(violation) {
      failed = true;
      sink.violation(violation);
    },
    exercised: (rule) => exercised.add(rule),
  });

  function start(values: Float64Array): Sampler {
    const present = (index: number) => !Number.isNaN(values[index]);
    for (const [index, { name, otherwise }] of columns.entries()) {
      if (!present(index)) assumptions.push(`${otherwise} (there is no column "${name}")`);
    }
    return new Sampler(board, columns, present, { accuracy, currentAccuracy, gateThreshold });
  }

  const checkRange = rangeCheck(path, columns);
  const tally = { rows: 0, first: 0, last: 0, longestInterval: 0, unjudgedSeconds: 0, judged: false };
  let sampler: Sampler | undefined;
  await readNumbers(path, columns, (values, line) => {
    checkRange(values, line);
    sampler ??= start(values);
    sampler.read(values);
    const { time, outputs } = sampler.row;
    if (tally.rows++ === 0) tally.first = tally.last = time;
    const interval = time - tally.last;
    if (interval < 0) throw badFile(path, line, `time runs backwards, from ${tally.last} s to ${time} s`);
    reference.advance(sampler.row);
    if (reference.judging && outputs.discharge !== undefined) tally.judged ||= interval > 0;
    else tally.unjudgedSeconds += interval;
    tally.longestInterval = Math.max(tally.longestInterval, interval);
    tally.last = time;
  });
  reference.finish();

  const { rows, first, last, longestInterval, unjudgedSeconds, judged } = tally;
  if (!judged && !failed) {
    const least = formatQuantity(Math.max(board.operatesFrom, gateThreshold), "V");
    const why = last === first ? "no time passes in it" : `the supply is never above ${least} for two rows`;
    throw badFile(path, null, `there is nothing to check: ${why}`);
  }
  const verdict = failed ? "fail" : "pass";
  return {
    verdict,
    rows,
    seconds: last - first,
    longestInterval,
    unjudgedSeconds,
    exercised: [...exercised],
    assumptions,
  };
}

function rangeCheck(path: string, columns: readonly TraceColumn[]) {
  const limits = columns.map(({ unit }) => (unit === "V" || unit === "A" ? MOST_VOLTS_OR_AMPS : Infinity));
  return (values: Float64Array, line: number) => {
    for (let at = 0; at < limits.length; at++) {
      if (!(Math.abs(values[at] as number) > (limits[at] as number))) continue;
      const { name, unit } = columns[at] as TraceColumn;
      const hint = `if it is no overload, put its unit in the heading, as in "${name} (m${unit})"`;
      throw badFile(path, line, `${name}: ${values[at]} ${unit} is out of range; ${hint}`);
    }
  };
}
