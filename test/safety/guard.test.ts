import { expect, test } from "vitest";
import { loadBoard } from "../../boards/load.js";
import { relayBytes } from "../../instruments/fixture/encode.js";
import { guard } from "../../procedures/bench/guard.js";
import { restLevels } from "../../procedures/bench/levels.js";

const move = (name, moves, load = undefined, from = {}) => {
  const board = loadBoard(name);
  return () => guard(board, { ...restLevels(board), ...from }, moves, load);
};

test.each([
  ["FM2113", { cell1: 10.01 }, /cell 1 at 10.01 V would pass its absolute maximum of 10.00 V/],
  ["FM2113", { cell1: -0.31 }, /cell 1 at -310.0 mV/],
  ["FM2113", { cell1: Number.NaN }, /cannot be set to NaN/],
  ["FM2113", { sense: 4 }, /CS at 4.000 V/],
  ["FM05PF", { cell3: 6.1 }, /cell 3 at 6.100 V/],
  ["FM5057", { pack: -3 }, /VM at -3.000 V/],
])("the guard refuses %s at %o", (board, moves, message) => {
  expect(move(board, moves)).toThrow(message);
});

test("it refuses a move that is safe at both ends, but not in every order", () => {
  const from = { cell1: 1, sense: 0 };
  expect(move("FM2113", { cell1: 3.6, sense: 2 }, undefined, from)).toThrow(/CS at 2.000 V/);
  expect(move("FM2113", { cell1: 3.6 }, undefined, from)).not.toThrow();
  expect(move("FM2113", { sense: 2 })).not.toThrow();
});

test("it refuses a pulse beyond the part's current", () => {
  expect(move("FM5103", {}, { amps: 4.1, volts: 1 })).toThrow(/the current at 4.100 A/);
  expect(move("FM5103", {}, { amps: 3.9, volts: 1 })).not.toThrow();
});

test.each([[["meterCell1", "meterCell2"]], [["step2", "step5"]], [["ammeter", "meter", "meterCell2"]]])(
  "the fixture's driver refuses %o, which would short a cell",
  (relays) => {
    expect(() => relayBytes(relays)).toThrow(/would short a cell/);
    expect(() => relayBytes(relays.slice(1))).not.toThrow();
  },
);
