import { describe, expect, it } from "vitest";
import { Lock } from "../../common/lock.js";

async function orderOf(kinds) {
  const lock = new Lock();
  const events = [];
  const job = (index) => async () => {
    events.push(index);
    await new Promise(setImmediate);
    events.push(index);
    if (index === 0) throw new Error("the first job fails");
  };
  await Promise.allSettled(kinds.map((kind, index) => lock.hold(job(index), kind)));
  return events.join("");
}

describe("a lock", () => {
  it("runs jobs one at a time and in order, also after one fails", async () => {
    expect(await orderOf([undefined, undefined, undefined])).toBe("001122");
  });

  it("lets a job of the last one's kind go first", async () => {
    expect(await orderOf(["volts", "amps", "volts", "amps"])).toBe("00221133");
  });
});
