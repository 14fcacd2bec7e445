/** Checks through the socket. Until its leads are known to be right, no terminal sees more than a quarter of a volt. */

import type { Board } from "../../boards/board.js";
import { hasCode } from "../../common/errors.js";
import { MONITORED, type Relay } from "../../instruments/fixture/wiring.js";
import { Bench } from "../../procedures/bench/bench.js";
import { TAPS } from "../../procedures/bench/dac-stage.js";
import { cellsOf, type Input, usesPackLine, usesSenseLine } from "../../procedures/bench/levels.js";
import { thenPowerDown } from "../../procedures/bench/power.js";
import { binary } from "../../procedures/bench/relays.js";
import type { Rig } from "../../procedures/bench/rig.js";
import { makeContact } from "../../procedures/contact.js";
import { Part, PartError } from "../../procedures/part.js";
import { isNormal } from "../../procedures/stimulus.js";
import { calibrateAdcs } from "./adc-calibration.js";
import { type Finding, faultsOr, hasFault, ok, warning } from "./finding.js";

type Terminal = (typeof MONITORED)[number];

/** A terminal, and the inputs that move it: a tap rides on every cell below it. */
interface Lead {
  terminal: Terminal;
  movedBy: Input[];
}

const PROBE_VOLTS = 0.25;
const UNCHECKED = "so the checks and the ADC calibration that need it empty were left out";

export function checkSocket(rig: Rig, board: Board, signal: AbortSignal): Promise<Finding[]> {
  const bench = new Bench(rig, board, signal);
  return thenPowerDown(rig, bench.signal, async () => {
    await bench.connect();
    const findings = await checkLeads(bench);
    if (findings.some(({ status }) => status !== "ok")) return findings;
    const occupant = await occupantOf(bench);
    if (occupant) return [...findings, warning("socket", `${occupant}, ${UNCHECKED}`)];
    findings.push(ok("socket", "empty"));
    if (board.access === "gates")
      findings.push(...faultsOr("gate inputs", await gateInputs(bench), "each comparator follows its gate's line"));
    return hasFault(findings) ? findings : [...findings, ...(await calibrateAdcs(bench))];
  }).finally(() => bench.close());
}

function leadsOf({ board, rig }: Bench): Lead[] {
  const cells = cellsOf(board);
  const line = (terminal: "sense" | "pack", used: boolean) => (used ? [{ terminal, movedBy: [terminal] }] : []);
  return [
    ...TAPS.slice(0, board.cells).map((terminal, index) => ({ terminal, movedBy: cells.slice(0, index + 1) })),
    ...line("sense", usesSenseLine(board) && rig.stage.senseReach > 0),
    ...line("pack", usesPackLine(board)),
  ];
}

/** For each lead, the inputs that its sense contact follows when they are raised one at a time. */
async function responses(bench: Bench, leads: Lead[]): Promise<string[]> {
  const { relays, fixture } = bench.rig;
  const followed = leads.map((): Input[] => []);
  for (const input of new Set(leads.flatMap(({ movedBy }) => movedBy))) {
    await bench.set({ [input]: PROBE_VOLTS });
    for (const [index, { terminal }] of leads.entries()) {
      const address = binary(["monitor0", "monitor1", "monitor2"], MONITORED.indexOf(terminal));
      await relays.latch({ ...address, monitorOn: true }, 0);
      if ((await fixture.readAdc("monitor", 8)) > PROBE_VOLTS / 2) followed[index]?.push(input);
    }
    await bench.set({ [input]: 0 });
  }
  return followed.map(String);
}

async function checkLeads(bench: Bench): Promise<Finding[]> {
  const leads = leadsOf(bench);
  const all = (closed: boolean) => Object.fromEntries(leads.map(({ terminal }) => [terminal, closed]));
  const vcc = bench.rig.relays.isClosed("vcc");
  await bench.rig.relays.set({ ...all(false), vcc: false });
  const whileOpen = await responses(bench, leads);
  await bench.rig.relays.set({ ...all(true), vcc });
  const whileClosed = await responses(bench, leads);
  if (whileClosed.every((followed) => followed === "")) {
    const advice = "seat a board with an empty socket, or check its ground lead";
    return [warning("leads", `no board is there, so the leads and the ADC were not checked: ${advice}`)];
  }
  const problems = leads.flatMap(({ terminal, movedBy }, index) => {
    const followed = whileClosed[index];
    if (whileOpen[index]) return `${terminal} is live with its relay open: the relay is stuck closed`;
    if (followed === String(movedBy)) return [];
    if (followed === "") return `${terminal} is dead: its force or sense lead is open, or its relay is stuck open`;
    const other = leads.find((lead) => String(lead.movedBy) === followed);
    return other
      ? `${terminal} carries what ${other.terminal} should: their leads are swapped or shorted`
      : `${terminal} follows ${followed}: its lead is shorted to another`;
  });
  return faultsOr("leads", problems, `${leads.map(({ terminal }) => terminal).join(", ")}: each reaches its terminal`);
}

/** Makes contact as a screening does. Undefined if the socket is empty. */
async function occupantOf(bench: Bench): Promise<string | undefined> {
  try {
    await makeContact(new Part(bench));
    return isNormal(bench.outputs) ? "it holds a part" : "it holds a faulty part, or is dirty enough to leak";
  } catch (error) {
    if (error instanceof PartError) return error.message;
    if (hasCode(error, "contact")) return undefined;
    throw error;
  }
}

/** With no chip to drive them, the gate lines follow the meter bus's loads. */
async function gateInputs(bench: Bench): Promise<string[]> {
  const { relays, fixture } = bench.rig;
  await fixture.apply({ dacs: { thresholdA: 1, thresholdB: 1 } });
  const follows = async (line: Relay, comparator: "a" | "b") => {
    const seen: boolean[] = [];
    for (const load of ["pullUp", "pullDown"] as const) {
      await relays.set({ [line]: true, [load]: true });
      seen.push((await fixture.levels())[comparator]);
      await relays.set({ [line]: false, [load]: false });
    }
    if (seen[0] && !seen[1]) return [];
    return [`comparator ${comparator.toUpperCase()} does not follow its gate: check ${line}, watchPack and the lead`];
  };
  return [...(await follows("meterCharge", "a")), ...(await follows("meterDischarge", "b"))];
}
