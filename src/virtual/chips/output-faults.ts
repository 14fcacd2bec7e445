import { type Decision, Latch, type Logic, type Pins, type Silicon, timerOf } from "./blocks.js";

const UNASKED = { after: 0.04, lasts: 0.02 };
const BLIP = { after: 0.025, lasts: 2e-3 };
const BOUNCE = 1e-3;

type Stage = (decision: Decision, pins: Pins) => Decision;

/** Sets once its condition has added up to `after`, and clears by itself. */
function dropout(silicon: Silicon, { after, lasts }: typeof BLIP): Latch {
  return new Latch(
    timerOf(silicon, () => after, true),
    timerOf(silicon, () => lasts),
  );
}

function tripsUnasked(silicon: Silicon): Stage {
  const drop = dropout(silicon, UNASKED);
  return (decision, pins) => {
    drop.update(pins, decision.charge && decision.discharge, true);
    return { ...decision, discharge: decision.discharge && !drop.set };
  };
}

function blipsOnce(silicon: Silicon): Stage {
  const drop = dropout(silicon, BLIP);
  let stage: "waking" | "normal" | "tripped" | "spent" = "waking";
  return (decision, pins) => {
    const normal = decision.charge && decision.discharge;
    if (stage === "waking" && normal) stage = "normal";
    if (stage === "normal" && !normal) stage = "tripped";
    drop.update(pins, stage === "tripped" && normal, true);
    if (!drop.set) return decision;
    stage = "spent";
    return { ...decision, charge: false, discharge: false };
  };
}

function chatters(gate: "charge" | "discharge"): Stage {
  let wasOn = false;
  let offAt = Number.NEGATIVE_INFINITY;
  return (decision, { instant }) => {
    if (wasOn && !decision[gate]) offAt = instant.now;
    wasOn = decision[gate];
    const bounces = [1, 2, 3, 4].filter((count) => instant.reached(offAt + count * BOUNCE)).length;
    return { ...decision, [gate]: wasOn || bounces % 2 === 1 };
  };
}

/** The logic as the gates show it on a part whose output stage is faulty. */
export function withOutputFaults(logic: Logic, silicon: Silicon): Logic {
  const { die } = silicon;
  const forced = (levels: Partial<Decision>) => (decision: Decision) => ({ ...decision, ...levels });
  const stages: Stage[] = [];
  if (die.has("swapped-gates")) stages.push((each) => ({ ...each, charge: each.discharge, discharge: each.charge }));
  if (die.has("trips-unasked")) stages.push(tripsUnasked(silicon));
  if (die.has("spontaneous-blip")) stages.push(blipsOnce(silicon));
  if (die.has("chatter")) stages.push(chatters("charge"), chatters("discharge"));
  if (die.has("stuck-charge-gate")) stages.push(forced({ charge: true }));
  if (die.has("stuck-discharge-gate")) stages.push(forced({ discharge: true }));
  if (die.has("dead-charge-gate")) stages.push(forced({ charge: false }));
  if (die.has("dead-discharge-gate")) stages.push(forced({ discharge: false }));
  return (pins) => stages.reduce((decision, stage) => stage(decision, pins), logic(pins));
}
