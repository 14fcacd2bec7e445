import { isDeepStrictEqual } from "node:util";
import { messageOf, TripbenchError } from "../../../common/errors.js";
import { LotInspection } from "../../inspection/inspection.js";
import { lookFurther } from "../../inspection/look-further.js";
import { STANDARD_TITLES, samplePlan } from "../../quality/sampling.js";
import type { Purpose } from "../../run/open-run.js";
import { screening } from "../../run/screening.js";
import { serialsFrom, unitsOf } from "../../run/units.js";
import type { Inspection } from "../../store/record.js";
import type { InspectFlags } from "../commands/inspect.js";
import { note } from "../output.js";
import { atTerminal, type Terminal } from "../terminal/terminal.js";
import { riskPercent } from "../text/phrases.js";

/** Where the supply of units has no end, this many without a judgement show that drawing more will not help. */
const MOST_UNJUDGED_IN_A_ROW = 5;

/** Gives the exit code. */
export function inspectLot(flags: InspectFlags): Promise<number> {
  // Bad terms are refused before a store is made.
  samplePlan(flags);
  let inspection: LotInspection | undefined;
  const purpose: Purpose = {
    command: "inspect",
    method: ({ plan, planFile }) => screening(plan, { marginal: planFile.marginal, followUp: lookFurther(plan) }),
    async prepare(context) {
      inspection = await LotInspection.open(flags, flags.store, context);
    },
  };
  return atTerminal(flags, purpose, async (terminal) => {
    if (!inspection) throw new TripbenchError("station", "the inspection was not prepared");
    inspection.begin();
    terminal.begin(inspection.earlier);
    terminal.say(describePlan(inspection));
    const why = await drawSample(terminal, inspection, flags.units);
    const outcome = concluded(inspection);
    const { setup } = terminal.run;
    const asStored = JSON.parse(JSON.stringify(setup));
    const setups = [...inspection.setups.filter((each) => !isDeepStrictEqual(each, asStored)), setup];
    const code = terminal.end(setups, outcome);
    terminal.say(describeOutcome(outcome, inspection.sample.size, why));
    return code;
  });
}

/** Gives why it stopped, should the sample be short. */
async function drawSample(terminal: Terminal, inspection: LotInspection, most = Number.POSITIVE_INFINITY) {
  const { sample } = inspection;
  const patience = terminal.listed === undefined ? MOST_UNJUDGED_IN_A_ROW : Number.POSITIVE_INFINITY;
  const count = { tested: 0, unjudged: 0, ranOut: false };
  function* units() {
    yield* sample.draw(unitsOf(terminal.supply(serialsFrom("U1"))));
    count.ranOut = true;
    return undefined;
  }
  await terminal.test({
    single: most === 1,
    units: units(),
    wanted: (underWay) => underWay < Math.min(inspection.missing, most - count.tested) && count.unjudged < patience,
    refuse: (serial) => sample.claim(serial),
    onUnit({ record }) {
      count.tested++;
      count.unjudged = inspection.add(record) ? 0 : count.unjudged + 1;
    },
  });
  if (count.unjudged >= patience) return `${count.unjudged} units in a row could not be judged. `;
  return count.ranOut ? "The list holds no more units that are not in the sample. " : "";
}

/** A decision that could not be stored is not shown. */
function concluded(inspection: LotInspection): Inspection {
  try {
    return inspection.conclude();
  } catch (error) {
    note(`tripbench: ${messageOf(error)}`);
    return inspection.state;
  }
}

function describePlan({ state, sample }: LotInspection): string {
  const { standard, level, severity, lotSize, aql, plan, consumersRiskQuality } = state;
  const terms = standard === "c0" ? "" : `, level ${level}, ${severity}`;
  return [
    `${STANDARD_TITLES[standard]}: lot of ${lotSize}, AQL ${aql}${terms}. Sample ${plan.n}, Ac ${plan.ac}, Re ${plan.re}.`,
    `At ${riskPercent(consumersRiskQuality)} nonconforming, one lot in ten still passes this plan.`,
    ...(sample.size > 0 ? [`Going on from ${sample.size} of ${plan.n}.`] : []),
  ].join("\n");
}

function describeOutcome({ lot, plan, nonconforming, decision, findings }: Inspection, judged: number, why: string) {
  const found = `${nonconforming} nonconforming of ${judged} (n ${plan.n}, Ac ${plan.ac}, Re ${plan.re})`;
  const outcome = decision
    ? `${decision.toUpperCase()} lot ${lot}: ${found}`
    : `UNDECIDED: ${found}\n${why}To go on, give the same command with --lot ${lot}`;
  return ["", outcome, ...findings].join("\n");
}
