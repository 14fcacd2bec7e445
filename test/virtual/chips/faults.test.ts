import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../../common/package.js";
import { FAULTS, faultsOf, trueValues } from "../../../src/virtual/station.js";
import { boardNamed } from "../../support/boards.js";
import { powered } from "../site-rig.js";

const BOARDS = ["FM2113", "FM5103", "FM5057", "FM5059B", "FM05PF"];

function outOfLimits(board, faults) {
  return Object.entries(trueValues(board, { serial: "U1", faults })).filter(([key, value]) => {
    const { min, max } = board.parameters.get(key.split(".")[0]);
    return value < (min ?? value) || value > (max ?? value);
  });
}

/** Takes a part through every trip, release and hold, and gives what the comparators showed along the way. */
function walk(name, faults) {
  const rig = powered(name, { faults });
  const { board, wait, cell } = rig;
  const values = trueValues(board, { serial: "U1" });
  const typical = (role) => values[board.virtual.roles[role]];
  const [stack, hidden] = [board.cells > 1, board.access !== "gates"];
  const seen = [];
  const look = (seconds) => {
    wait(seconds);
    seen.push(rig.edges.length, rig.levels.a, rig.levels.b, Math.round(rig.site.meterVolts() * 2));
  };
  const probe = (sign) => hidden && rig.dacs({ pack: 1.3 * sign, thresholdA: -0.3, thresholdB: 0.3 });
  const rest = () => {
    cell(board.rest);
    rig.dacs({ sense: 0, pack: board.access === "conduction" ? 1.3 : 0 });
    wait(0.3);
    probe(1);
    look(0.1);
  };
  const pulse = (amps, sign, seconds) => {
    seen.push(rig.fire(amps, 2 * sign, seconds) === undefined);
    probe(sign);
  };
  /** A load if `sign` is 1, and a charger if it is -1. */
  const attach = (sign) => {
    if (board.access === "terminals") pulse(1, sign, 0.01);
    else rig.dacs(stack ? { pack: sign } : { sense: 0.7 * sign });
  };
  const overload = (sign, seconds) => {
    probe(sign);
    if (board.access === "terminals") return pulse(14, sign, seconds);
    rig.sense(typical(sign > 0 ? "overcurrentTrip" : "chargeOvercurrentTrip") * 1.4);
    wait(seconds);
    if (stack) rig.sense(0);
  };
  const twice = (glitch) => {
    for (let count = 0; count < 2; count++) {
      glitch();
      rest();
    }
  };

  rig.relays({ meterPack: true });
  rest();
  for (const [kind, level, sign] of [
    ["overcharge", 4.5, 1],
    ["overdischarge", 2, -1],
  ]) {
    const delay = typical(`${kind}Delay`);
    const between = (typical(`${kind}Trip`) + typical(`${kind}Release`)) / 2;
    const leave = (share) => {
      probe(-sign);
      cell(level, 1);
      look(delay * share);
    };
    twice(() => leave(0.6));
    for (const [attached, to] of [
      [sign, between],
      [-sign, board.rest],
    ]) {
      leave(1.2);
      probe(attached);
      if (board.access !== "terminals") attach(attached);
      look(0.001);
      cell(to, 1);
      if (board.access === "terminals") attach(attached);
      look(0.05);
      rest();
    }
  }
  twice(() => overload(1, typical("overcurrentDelay") * 0.6));
  for (const sign of [1, -1]) {
    if (stack) attach(sign);
    overload(sign, stack ? 0.25 : 0.03);
    look(0.3);
    rig.relays(board.access === "conduction" ? { senseDrive: false } : { senseDrive: false, packDrive: false });
    wait(0.3);
    rig.relays({ senseDrive: true, packDrive: true });
    look(0);
    rest();
  }
  const heatAndCut = [{ ntc5: true, ntc4: true }, { ntc5: false, ntc3: true }, { ntc4: false }, { tap2: false }];
  for (const relays of stack ? heatAndCut : []) {
    rig.relays(relays);
    look(1.2);
  }
  return seen;
}

test("there are at least 25 chip faults, and ten that break only a rule", () => {
  const kinds = Object.values(FAULTS).map(({ kind }) => kind);
  expect(kinds.filter((kind) => kind !== "socket").length).toBeGreaterThanOrEqual(25);
  expect(kinds.filter((kind) => kind === "rule").length).toBeGreaterThanOrEqual(10);
});

test("the manual describes every fault as the catalogue does", () => {
  const manual = readFileSync(packagePath("docs/virtual-stations.md"), "utf8");
  const missing = Object.entries(FAULTS).filter(
    ([name, { description }]) => !manual.includes(`| \`${name}\` | ${description} |`),
  );
  expect(missing).toEqual([]);
});

describe.each(BOARDS)("%s", (name) => {
  const board = boardNamed(name);
  const ofKind = (...kinds) => faultsOf(board).filter((fault) => kinds.includes(FAULTS[fault].kind));

  test("a faulty value is out of limits, and a broken rule leaves every value within them", () => {
    expect(ofKind("value").filter((fault) => outOfLimits(board, [fault]).length === 0)).toEqual([]);
    expect(ofKind("rule").filter((fault) => outOfLimits(board, [fault]).length > 0)).toEqual([]);
  });

  test("every broken rule or output shows at the terminals", () => {
    const sound = walk(name, []).join();
    expect(walk(name, []).join()).toBe(sound);
    expect(ofKind("rule", "output").filter((fault) => walk(name, [fault]).join() === sound)).toEqual([]);
  });
});
