import { join } from "node:path";
import { loadBoard } from "../../boards/load.js";
import { sleep } from "../../common/clock.js";
import { TripbenchError } from "../../common/errors.js";
import { silentLogger } from "../../common/log.js";
import { openRun } from "../../src/run/open-run.js";
import { calibrateStation } from "../../src/run/station/calibrate-station.js";
import { createVirtualStation } from "../../src/virtual/station.js";
import { removeFolder, temporaryFolder } from "./temporary.js";

const garbled = (bytes) => Buffer.from(bytes).fill(0xb7, bytes.length >> 1, (bytes.length >> 1) + 1);

/** What each fault does to a command on its way out, or to the next bytes that come back on that link. */
const LINK_FAULTS = {
  "lost command": { command: () => Buffer.alloc(0) },
  "garbled command": { command: garbled },
  "lost reply": { reply: () => Buffer.alloc(0) },
  "garbled reply": { reply: garbled },
  "reply 0.15 s late": { late: 0.15 },
  "reply 3 s late": { late: 3 },
  silence: { cable: "silence" },
  disconnection: { cable: "unplug" },
};

/** A calibrated virtual station with a tap on its wires. `strike(n, fault)` spoils the nth message from now. */
async function tappedStation(kind, boardName) {
  const board = loadBoard(boardName);
  const state = { messages: 0, plan: undefined, struck: undefined, offAt: 0 };
  const onEnergized = (on) => {
    if (!on) state.offAt = virtual.clock.now();
  };
  const virtual = createVirtualStation({ kind, board, onEnergized });
  const { clock, file, sites } = virtual;
  const links = [
    ...Object.entries(file.instruments).map(([name, { resource }]) => ({
      name,
      resource,
      cable: virtual.cables[name],
    })),
    { name: "fixture", resource: file.fixtures[0].resource, cable: sites[0].cable },
  ];

  async function dial(endpoint, listener) {
    const link = links.find(({ resource }) => resource.includes(`::${endpoint.port}::`));
    let [spoil, heldUntil] = [undefined, 0];
    const data = (bytes) => {
      const { reply = (same) => same, late = 0 } = spoil ?? {};
      spoil = undefined;
      heldUntil = Math.max(heldUntil, late && clock.now() + late);
      if (heldUntil < clock.now()) listener.data(reply(bytes));
      else clock.after(heldUntil - clock.now(), () => listener.data(bytes), { background: true });
    };
    const wire = await virtual.dial(endpoint, { ...listener, data });
    const write = (bytes) => {
      if (state.messages++ !== state.plan?.at) return wire.write(bytes);
      spoil = LINK_FAULTS[state.plan.fault];
      const message = `${link.name} ${JSON.stringify(Buffer.from(bytes).toString("latin1"))}`;
      state.struck = { time: clock.now(), message, energized: sites[0].energized };
      if (spoil.cable) link.cable[spoil.cable]();
      return wire.write(spoil.command?.(bytes) ?? bytes);
    };
    return { ...wire, write };
  }

  const host = { clock, dial, log: silentLogger };
  const calibration = await calibrateStation(file, host, board);
  const folder = temporaryFolder();
  const options = { board: boardName, station: "", store: join(folder, "store.db"), lot: "L" };
  return {
    virtual,
    state,
    open: () => openRun(options, undefined, async () => ({ file: { ...file, calibration }, host })),
    strike: (at, fault) => Object.assign(state, { messages: 0, plan: { at, fault }, struck: undefined }),
    async mend() {
      state.plan = undefined;
      for (const { cable } of links) cable.mend();
      await sleep(clock, 4);
    },
    remove: () => removeFolder(folder),
  };
}

/** Why a unit of a typical part is not what `clean`, its record with no fault, allows. */
function misjudged({ verdict, measurements, violations }, clean) {
  if (verdict === "error") return [];
  if (verdict !== "pass") return [`a good part was judged ${verdict}`];
  const unsupported = clean.measurements.filter((before, index) => {
    const now = measurements[index];
    if (now?.verdict !== before.verdict) return true;
    return Math.abs(now.value - before.value) > 3 * Math.hypot(now.uncertainty, before.uncertainty);
  });
  return [...unsupported.map(({ symbol }) => `it passed on a wrong ${symbol}`), ...violations.map(String)];
}

/**
 * Spoils messages of a start-up and of a screening in turn, each with every fault, or about `sample` of those cases.
 * Gives the count of each outcome, the longest that a board stayed on after a cable was lost, and every problem.
 */
export async function soakFaults(kind, board, sample = Number.POSITIVE_INFINITY) {
  const station = await tappedStation(kind, board);
  const { state, virtual } = station;
  const [site] = virtual.sites;
  const test = async ({ run }) => (await run.test(1, "U", new AbortController().signal)).record;
  const counted = async (job) => {
    station.strike(-1);
    return [await job(), state.messages];
  };
  let [opened, startUp] = await counted(station.open);
  const [clean, screening] = await counted(() => test(opened));
  const report = { startUp, screening, outcomes: {}, slowest: 0, problems: [] };
  if (clean.verdict !== "pass") report.problems.push(`with no fault the unit is ${clean.verdict}: ${clean.reason}`);

  const faults = Object.keys(LINK_FAULTS);
  const cases = (startUp + screening) * faults.length;
  // An odd stride reaches every fault.
  for (let index = 0, stride = Math.floor(cases / sample) | 1; index < cases; index += stride) {
    const [message, fault] = [Math.floor(index / faults.length), faults[index % faults.length]];
    const starting = message >= screening;
    if (starting) await opened?.close();
    station.strike(starting ? message - screening : message, fault);
    if (starting) {
      opened = await station.open().catch((error) => {
        if (!(error instanceof TripbenchError)) throw error;
      });
    }
    const unit = opened && (await test(opened));
    const outcome = unit?.verdict ?? "refused to start";
    report.outcomes[outcome] = (report.outcomes[outcome] ?? 0) + 1;
    const { struck } = state;
    const onFor = struck?.energized && LINK_FAULTS[fault].cable ? state.offAt - struck.time : 0;
    report.slowest = Math.max(report.slowest, onFor);
    const problems = [
      ...(unit ? misjudged(unit, clean) : []),
      ...(site.energized ? ["the board was left powered"] : []),
      ...site.overstress.splice(0).map(({ what }) => what),
    ];
    report.problems.push(
      ...problems.map((problem) => `${fault} at message ${message}, ${struck?.message}: ${problem}`),
    );
    await station.mend();
    if (starting || outcome === "pass") continue;
    // A fault that stops a unit stops its run too.
    await opened.close();
    opened = await station.open();
  }
  await opened?.close();
  station.remove();
  return report;
}
