import { describe, expect, it } from "vitest";
import { Sample } from "../../src/inspection/sample.js";
import { continuedInspection, newInspection, switchingAfter } from "../../src/inspection/terms.js";

const request = { lotSize: 1000, aql: 1, supplier: "Acme" };
const begin = (history, more = {}) =>
  newInspection({ ...request, ...more }, { lot: `L${history.length}`, part: "FM2113", history });

/** Inspects one lot a letter: `a` is accepted, and `r` rejected. */
function historyOf(decisions) {
  const history = [];
  for (const letter of decisions) history.push({ ...begin(history), decision: letter === "a" ? "accept" : "reject" });
  return history;
}

describe("a new inspection", () => {
  it("is tightened after two rejections, and normal again after five acceptances, and says why", () => {
    expect(begin(historyOf("ra"))).toMatchObject({ severity: "normal", plan: { n: 80, ac: 2 }, findings: [] });
    expect(begin(historyOf("rar"))).toMatchObject({
      severity: "tightened",
      plan: { n: 80, ac: 1, re: 2 },
      findings: ["Inspection is tightened, because 2 of the last 5 or fewer lots were rejected."],
    });
    expect(begin(historyOf("rraaaa")).severity).toBe("tightened");
    expect(begin(historyOf("rraaaaa")).severity).toBe("normal");
  });

  it("is reduced only by choice, and records a choice against the rules", () => {
    const history = historyOf("a".repeat(10));
    expect(switchingAfter(history[9], history.slice(0, 9))[0]).toContain("--severity reduced");
    expect(begin(history).severity).toBe("normal");
    expect(begin(history, { severity: "reduced" }).findings[0]).toContain("10 lots in a row");
    expect(begin(historyOf("rr"), { severity: "Normal" }).findings[0]).toContain("call for tightened");
  });

  it("is refused once acceptance has stopped, until someone takes it up again", () => {
    const history = historyOf("r".repeat(7));
    expect(() => begin(history)).toThrow("has stopped");
    expect(begin(history, { severity: "tightened" }).findings[0]).toContain("taken up again");
  });
});

describe("a paused inspection", () => {
  const paused = begin([], { level: "I", order: "PO-1", inspector: "day shift" });
  const goOn = (more, stored = paused) => continuedInspection({ lotSize: 1000, aql: 1, ...more }, "FM2113", stored);

  it("keeps the terms that are left out, and adds another inspector", () => {
    expect(goOn({ supplier: "ACME", level: "i", inspector: "Day Shift" })).toEqual(paused);
    expect(goOn({ inspector: "night shift" }).inspector).toBe("day shift; night shift");
  });

  it.each([
    { aql: 4 },
    { lotSize: 999 },
    { level: "II" },
    { severity: "reduced" },
    { supplier: "B" },
    { dateCode: "1" },
  ])("cannot go on with %j", (change) => expect(() => goOn(change)).toThrow("was begun with"));

  it("cannot go on once decided, or with another part", () => {
    expect(() => goOn({}, { ...paused, decision: "reject" })).toThrow("already rejected");
    expect(() => goOn({}, { ...paused, part: "FM5103" })).toThrow("of FM5103");
  });
});

describe("a sample", () => {
  const records = (text) => text.split(", ").map((each) => ({ serial: each[0], verdict: each.slice(2) }));

  it("counts each serial once, by its first pass or fail", () => {
    const sample = new Sample(records("A error, A pass, B fail, B pass, C incomplete, D aborted"));
    expect([sample.size, sample.nonconforming]).toEqual([2, 1]);
  });

  it("draws an interrupted unit again, one set aside only at the end, and none twice", () => {
    const sample = new Sample(records("A pass, B error, C aborted"));
    const drawn = sample.draw([..."ABCDDE"].map((serial) => ({ serial })));
    expect([...drawn].map(({ serial }) => serial).join("")).toBe("CDEB");
  });

  it("refuses a scanned serial that it has, or that is on another site", () => {
    const sample = new Sample(records("A pass, B error"));
    expect(["A", "B", "B"].map((serial) => sample.claim(serial))).toEqual([
      expect.stringContaining("already in the sample"),
      undefined,
      expect.stringContaining("another site"),
    ]);
  });
});
