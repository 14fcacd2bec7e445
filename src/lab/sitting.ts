import { randomUUID } from "node:crypto";
import type { Board } from "../../boards/board.js";
import { ROOM_TEMPERATURE } from "../../boards/parameters.js";
import { TripbenchError } from "../../common/errors.js";
import { assumedTraits } from "../../procedures/bench/pins.js";
import { OutOfReach, Part, PartError } from "../../procedures/part.js";
import { perform } from "../../procedures/perform.js";
import { obstacleTo } from "../../procedures/plan.js";
import type { Progress } from "../run/run.js";
import type { Climate } from "./climate.js";
import type { Entry, UnitJournal } from "./journal.js";
import type { Point } from "./schedule.js";
import type { Settings } from "./settings.js";
import { durationText, TimeLeft } from "./time-left.js";
import { TraceCutter } from "./traces.js";

export interface Sitting {
  /** All of the unit's, done or not. */
  points: readonly Point[];
  method: Settings["method"];
  climate: Climate;
  journal: UnitJournal;
  progress(progress: Progress): void;
  /** Hears of each new temperature. */
  tell(message: string): void;
}

/** How often the chamber may leave its band during one point before the station is at fault. */
const MOST_TRIES = 3;

export function pointsLeft(points: readonly Point[], { entries }: UnitJournal): Point[] {
  const done = new Set(entries.map(({ key }) => key));
  return points.filter(({ key }) => !done.has(key));
}

/** Measures the points that the journal lacks, in one contact, and saves each as soon as it can be trusted. */
export async function measurePoints(connected: Part, sitting: Sitting): Promise<void> {
  const { points, method, climate, journal } = sitting;
  const { bench } = connected;
  const { clock, stage } = bench.rig;
  const left = pointsLeft(points, journal);
  const timeLeft = new TimeLeft(climate, method);
  const cutter = new TraceCutter(bench, journal.entries.at(-1)?.trace.at(-1)?.time ?? 0);
  let soaked: { part: Part; stretch: string } | undefined;

  function status({ temperature }: Board, doing: string, waiting = 0): Progress & { text: string } {
    const [done, total] = [points.length - left.length, points.length];
    const time = durationText(waiting + timeLeft.secondsFor(left));
    return {
      test: doing,
      done,
      total,
      text: `${temperature} °C, ${doing}: ${done} of ${total} done, about ${time} left`,
    };
  }

  /** Nothing that was found at one temperature holds at the next, so each gets a Part of its own. */
  async function soak(board: Board) {
    const waiting = climate.secondsFor(soaked?.part.board.temperature ?? ROOM_TEMPERATURE, board.temperature);
    sitting.tell(status(board, "starting", waiting).text);
    const waits = soaked !== undefined || waiting > 0 || board.temperature !== ROOM_TEMPERATURE;
    if (waits) await connected.powerOff();
    await climate.reach(board.temperature, bench.signal, (doing, seconds) =>
      sitting.progress(status(board, doing, seconds)),
    );
    // No limits hold for a board between two temperatures.
    if (waits) await cutter.take();
    Object.assign(bench.traits, assumedTraits(board));
    return { part: new Part(bench, board), stretch: randomUUID() };
  }

  for (let tries = 1; left[0]; tries++) {
    const [point] = left;
    const { temperature } = point.board;
    if (tries > 1 || soaked?.part.board.temperature !== temperature) soaked = await soak(point.board);
    sitting.progress(status(point.board, point.name));
    const start = clock.now();
    const found = await measure(soaked.part, point, method);
    const trace = await cutter.take();
    await stage.check();
    if (await climate.holds(temperature)) {
      journal.add({ key: point.key, temperature, stretch: soaked.stretch, trace, ...found });
      timeLeft.note(point, clock.now() - start);
      left.shift();
      tries = 0;
    } else if (tries === MOST_TRIES) {
      throw new TripbenchError("station", `the chamber left ${temperature} °C ${tries} times during ${point.name}`);
    } else sitting.tell(`the chamber left ${temperature} °C, so ${point.name} will be measured again`);
  }
}

async function measure(
  part: Part,
  { test, sweep }: Point,
  method: Settings["method"],
): Promise<Pick<Entry, "measurement" | "sweep" | "partError">> {
  if (!sweep) {
    const { measurement, reading, partError } = await perform(part, test, method === "fast" ? "careful" : method);
    const budget = reading?.value === null ? undefined : reading?.budget.filter(({ standard }) => standard > 0);
    return { measurement: measurement && budget ? { ...measurement, budget } : measurement, partError };
  }
  if (obstacleTo(test, part.bench.rig)) return {};
  try {
    const swept = await sweep.run(part);
    return swept.points.length > 0 ? { sweep: swept } : {};
  } catch (error) {
    if (error instanceof PartError) return { partError: error.message };
    if (error instanceof OutOfReach) return {};
    throw error;
  }
}
