import { describe, expect, it } from "vitest";
import { loadBoard } from "../../boards/load.js";
import { betterFits } from "../../src/inspection/better-fit.js";
import { shifts } from "../../src/inspection/shift.js";
import { Random } from "../../src/virtual/random.js";

const SYMBOLS = Array.from({ length: 15 }, (_, index) => `V${index}`);

/** Each parameter has a sigma of 10 mV, and `means` moves some. A twentieth of the units are far off. */
function aLot(random, size, means = {}, { sigma = 0.01, strays = 0.05 } = {}) {
  return Array.from({ length: size }, () => {
    const stray = random.next() < strays ? 0.3 : 0;
    const measurements = SYMBOLS.map((symbol) => {
      const value = 4 + (means[symbol] ?? 0) + random.gaussian(sigma) + stray;
      return { symbol, value, unit: "V", uncertainty: 0.002, verdict: "pass" };
    });
    return { measurements };
  });
}

const share = (trials, happens) => Array.from({ length: trials }, happens).filter(Boolean).length / trials;

describe("a shift from the supplier's earlier lots", () => {
  it.each([
    [5, 1],
    [13, 5],
    [32, 1],
  ])("is seldom seen in a steady process, with samples of %i and %i earlier lots", (size, lots) => {
    const random = new Random(size + lots);
    const lot = () => aLot(random, size);
    expect(share(200, () => shifts(lot(), Array.from({ length: lots }, lot)).length > 0)).toBeLessThanOrEqual(0.025);
  });

  it("is found nine times in ten when it is two sigma, in samples of 20", () => {
    const random = new Random(1);
    const earlier = () => [aLot(random, 20), aLot(random, 20), aLot(random, 20)];
    const found = () => shifts(aLot(random, 20, { V3: -0.02 }), earlier()).some((text) => text.startsWith("V3 "));
    expect(share(100, found)).toBeGreaterThanOrEqual(0.9);
  });

  it("names the parameter, the direction and both values", () => {
    const exact = { sigma: 0, strays: 0 };
    expect(shifts(aLot(new Random(1), 5, { V3: 0.02 }, exact), [aLot(new Random(1), 5, {}, exact)])).toEqual([
      "V3 has shifted up by 20.0 mV: 4.020 V in this lot, against 4.000 V in the supplier's earlier lot.",
    ]);
  });

  it("is not a difference within the station's uncertainty, however sure", () => {
    const random = new Random(2);
    const uniform = { sigma: 1e-4 };
    expect(shifts(aLot(random, 125, { V3: 0.002 }, uniform), [aLot(random, 125, {}, uniform)])).toEqual([]);
  });

  it("is not the supplier's usual change from lot to lot", () => {
    const random = new Random(3);
    const earlier = [-0.02, 0.015, 0, -0.01, 0.02].map((V3) => aLot(random, 80, { V3 }));
    expect(shifts(aLot(random, 80, { V3: 0.03 }), earlier)).toEqual([]);
    expect(shifts(aLot(random, 80, { V3: 0.1 }), earlier)).toHaveLength(1);
  });
});

describe("a chip that fits better than the label", () => {
  const fits = (label, values) => {
    const measurements = Object.entries(values).map(([symbol, value]) => ({ symbol, value, uncertainty: 0.001 }));
    const found = betterFits(loadBoard(label), [{ verdict: "fail", measurements }, { verdict: "pass" }]);
    return found.map((text) => /^1 of 2 units fits (\S+) better/.exec(text)[1]);
  };

  it("is found by what each parameter means, and the closest comes first", () => {
    const fm5057 = { VOC: 4.275, VOCR: 4.075, VOD: 2.425, VODR: 2.825, VEDI: 0.15, VECI: -0.15, TEDI: 0.007 };
    expect(fits("FM5103", fm5057)).toEqual(["FM5057", "FM5059B"]);
    expect(fits("FM2113B", { VCU: 4.275, VCR: 4.075, VDL: 2.8, VDR: 3, VDIP: 0.05 })).toEqual(["FM5103"]);
  });

  it("is not made of one stray value, of values that fit no chip, or of a part of the wrong grade", () => {
    expect(fits("FM5103", { VOC: 4.275, VOCR: 4.075, VOD: 2.425, VODR: 3 })).toEqual([]);
    expect(fits("FM5103", { VOC: 4.275, VOCR: 4.075, VOD: 2.6, VODR: 2.7 })).toEqual([]);
    expect(fits("FM5057", { VOCP: 4.275, VOCR: 4.075, VODP: 2.425, VODR: 2.825, TOI: 0.015 })).toEqual([]);
    expect(fits("FM2113B", { VCU: 4.36, VCR: 4.2, VDL: 2.8, VDR: 3 })).toEqual([]);
  });
});
