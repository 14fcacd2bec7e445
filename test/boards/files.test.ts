import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadBoard } from "../../boards/load.js";
import { packagePath } from "../../common/package.js";
import { scratch } from "../support/cli.js";

function edited(shelf, name, from, to) {
  const original = readFileSync(packagePath("boards", "library", shelf, `${name}.yaml`), "utf8");
  expect(original).toContain(from);
  const path = join(scratch(), "mine.yaml");
  writeFileSync(path, original.replace(from, to));
  return path;
}

describe("a chip file", () => {
  it("can be the board by itself", () => {
    const board = loadBoard(edited("chips", "FM2113", "chip: FM2113", "chip: MINE"));
    expect(board).toMatchObject({ name: "MINE", access: "gates" });
  });

  it("is refused with the file, the line, the field and what was expected", () => {
    const path = edited("chips", "FM2113", "rest: 3.6 V", "rest: 3.6 A");
    expect(() => loadBoard(path)).toThrow(/mine\.yaml\D+8\b.*rest.*expected a voltage/s);
  });

  it.each([
    ["min: 4.150 V", "min: 4.350 V", /VCR.*minimum is above the maximum/],
    ["typ: 4.200 V", "typ: 4.300 V", /VCR.*typical value is outside/],
    ["typ: 100 ms", "typ: 100 mV", /TOC.*different units/],
    ["to: 4.5 V", "to: 4.44 V", /TOC\.step.*cannot reach/],
    ["from: 3.9 V", "from: 4.4 V", /TOC\.step.*start past VCU/],
    ["to: 4.5 V", "to: 11 V", /TOC\.step.*absolute maximum of cell/],
    ["to: 1.6 V", "to: 3.4 V", /TSIP\.step.*absolute maximum of CS/],
    ["to: 0.4 V", "to: 0.8 V", /TDIP\.step.*may pass VSIP/],
    [", step: { to: 0.4 V }", "", /TDIP.*expected a `step`/],
    ["rest: 3.6 V", "rest: 2.8 V", /over-discharge.*may trip at rest/],
    ["from: 3.9 V", "from: 4.2 V", /may not release.*past VCR/],
    ["cell > VCU", "cell > VXX", /no parameter VXX/],
    ["cell > VCU", "cell > TOC", /expected TOC to be in V/],
    ["cell > VCU", "cell is high", /expected a condition/],
    ["in: overcharge", "in: overheating", /no protection "overheating"/],
    [", test: { method: zero-volt-charge }", "", /V0CH.*nothing would measure it/],
    ["max: 4.375 V }", "max: 4.475 V }", /grade A is outside/],
  ])("is refused when %s becomes %s", (from, to, reason) => {
    expect(() => loadBoard(edited("chips", "FM2113", from, to))).toThrow(reason);
  });
});

describe("a board file", () => {
  it("scales a delay's limits with its capacitor", () => {
    const { parameters } = loadBoard(edited("boards", "FM05PF", "COV: 0.1 uF", "COV: 47 nF"));
    expect(parameters.get("TOV")).toMatchObject({ min: 0.235, typ: 0.47, max: 0.705 });
    expect(parameters.get("TOVD")).toMatchObject({ min: 0.5, max: 1.5 });
  });

  it.each([
    ["FM2113B", "grade: B", "grade: D", /grade.*one of A, B, C/],
    ["FM2113", "chip: FM2113", "chip: nothing.yaml", /chip.*expected a file, or one of/],
    ["FM05PF", "COV:", "CXX:", /CXX.*one of COV/],
    ["FM05PF-pack", "  shunt:", "  # shunt:", /across a `shunt`/],
    ["FM2113-pack", "min: 40 mΩ", "min: 70 mΩ", /minimum is above/],
  ])("%s is refused when %s becomes %s", (name, from, to, reason) => {
    expect(() => loadBoard(edited("boards", name, from, to))).toThrow(reason);
  });
});
