import { randomUUID } from "node:crypto";
import { openStore } from "../../src/store/store.js";

const LIMITS = [
  ["VCU", "overcharge detection", "V", 4.375, 4.4, 4.425],
  ["VCR", "overcharge release", "V", 4.15, 4.2, 4.25],
  ["TOC", "overcharge delay", "s", 0.07, 0.1, 0.15],
  ["IDD", "operating current", "A", null, 3e-6, 6e-6],
];

export function aSetup({ virtual = true, board = "FM2113B", station = "line-1" } = {}) {
  const limits = LIMITS.map(([symbol, name, unit, min, typ, max]) => ({ symbol, name, unit, min, typ, max }));
  const dmm = { name: "dmm", model: "34465A", serial: "MY5901", firmware: "A.03", resource: "virtual" };
  return {
    command: "screen",
    software: "0.1.0",
    board: {
      name: board,
      chip: "FM2113",
      limits,
      readings: [{ says: "No release delay is given.", reading: "Up to 20 ms is allowed." }],
      signals: { cell1: "VDD", sense: "CS", charge: "OC", discharge: "OD" },
      rules: ["overcharge trip", "overcharge release"],
    },
    station: {
      name: station,
      kind: "line",
      virtual,
      instruments: [{ ...dmm, calibrationDue: "2027-06-30" }],
      calibrated: "2026-12-01T08:00:00.000Z",
      warnings: [],
    },
    plan: { file: null, marginal: "fail", omitted: [], waived: [] },
  };
}

/** Judged by its value, which is typical unless given. */
export function aMeasurement(symbol, changes = {}) {
  const [, , unit, min, typ, max] = LIMITS.find(([known]) => known === symbol);
  const { value = typ } = changes;
  const verdict = value >= (min ?? 0) && value <= max ? "pass" : "fail";
  const uncertainty = (max - (min ?? 0)) / 50;
  return { symbol, cell: null, temperature: 25, value, unit, uncertainty, min, max, verdict, reason: null, ...changes };
}

/** A passing unit of lot L1. */
export function aRecord(changes = {}) {
  const edge = { output: "OC", verdict: "pass" };
  return {
    id: randomUUID(),
    lot: "L1",
    serial: "U1",
    site: 1,
    started: "2026-12-21T08:00:00.000Z",
    seconds: 1.5,
    run: null,
    verdict: "pass",
    reason: null,
    bin: 1,
    softBin: 1,
    grade: "B",
    measurements: LIMITS.map(([symbol]) => aMeasurement(symbol)),
    sweeps: [],
    transitions: [
      { ...edge, time: 0.3, level: "low", state: "overcharge", window: [0.27, 0.35] },
      { ...edge, time: 0.502, level: "high", state: "normal", window: [0.5, Number.POSITIVE_INFINITY] },
    ],
    violations: [],
    exercised: ["overcharge trip"],
    setup: aSetup(),
    trace: [
      { time: 0, inputs: { cell1: [3.59, 3.61], sense: [-0.002, 0.002] }, outputs: { charge: true, discharge: true } },
      { time: 0.2 },
      { time: 0.2001, inputs: { cell1: [4.49, 4.51] } },
      { time: 0.3 },
      { time: 0.3, outputs: { charge: false, discharge: true } },
      { time: 0.5 },
      { time: 0.5001, inputs: { cell1: [3.59, 3.61], sense: [Number.NEGATIVE_INFINITY, 0.1] } },
      { time: 0.502, outputs: { charge: true, discharge: true } },
      { time: 0.7 },
    ],
    ...changes,
  };
}

/** A unit whose overcharge threshold is too high. */
export function aFailure(changes = {}) {
  const measurements = LIMITS.map(([symbol]) => aMeasurement(symbol, symbol === "VCU" ? { value: 4.431 } : {}));
  return aRecord({ verdict: "fail", bin: 2, softBin: 20, grade: null, measurements, ...changes });
}

export function aViolation(changes = {}) {
  const message = "OC was still on 150 ms after the cell rose above VCU";
  return { kind: "late", output: "OC", time: 0.3, message, window: [0.22, 0.28], ...changes };
}

export function anInspection(changes = {}) {
  return {
    ...{ lot: "L1", part: "FM2113B", supplier: "Acme", order: "PO-7", dateCode: "2649", inspector: "QA1" },
    ...{ lotSize: 1000, aql: 1, level: "II", standard: "z1.4", severity: "normal", plan: { n: 80, ac: 2, re: 3 } },
    ...{ consumersRiskQuality: 0.0652, nonconforming: 1, decision: "accept", findings: [] },
    started: "2026-12-21T08:00:00.000Z",
    ...changes,
  };
}

/** A unit the size of a real one: 30 measurements, 24 transitions and 300 trace rows, with numbers that do not repeat. */
export function aFullRecord(changes = {}, random = Math.random) {
  const measurements = Array.from({ length: 30 }, (_, index) => {
    const [symbol, , , min, typ, max] = LIMITS[index % LIMITS.length];
    const spread = (random() + random() + random() - 1.5) * (max - (min ?? 0)) * (index === 0 ? 0.45 : 0.2);
    return aMeasurement(symbol, { value: typ + spread, cell: 1 + Math.floor(index / LIMITS.length) });
  });
  const transitions = Array.from({ length: 24 }, (_, index) => {
    const time = (index + random()) / 20;
    const [level, state] = index % 2 ? ["high", "normal"] : ["low", "overcharge"];
    return { time, output: "OC", level, state, verdict: "pass", rule: "overcharge", window: [time * 0.9, time * 1.1] };
  });
  const trace = Array.from({ length: 300 }, (_, index) => {
    const [time, volts] = [(index + random()) / 250, 3 + random()];
    if (index % 12 === 0) return { time, outputs: { charge: index % 24 === 0, discharge: true } };
    return { time, inputs: { cell1: [volts - 0.001, volts + 0.001] } };
  });
  const failed = measurements.some(({ verdict }) => verdict === "fail");
  return (failed ? aFailure : aRecord)({ measurements, transitions, trace, ...changes });
}

export function storeWith(path, records, inspections = []) {
  const store = openStore(path);
  for (const record of records) store.save(record);
  for (const inspection of inspections) store.saveInspection(inspection);
  store.close();
  return path;
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
