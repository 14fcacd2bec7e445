import type { Purpose } from "../../run/open-run.js";
import { unitsOf } from "../../run/units.js";
import { atTerminal, type TerminalFlags } from "../terminal/terminal.js";

/** Tests the units that the flags ask for. Gives the exit code. */
export function screenAtTerminal(flags: TerminalFlags, purpose?: Purpose): Promise<number> {
  return atTerminal(flags, purpose, async (terminal) => {
    const { run } = terminal;
    const { count, supply } = terminal.requested();
    let [drawn, done] = [0, 0];
    const source = unitsOf(supply);
    terminal.begin();
    await terminal.test({
      single: count === 1,
      units: { next: () => (drawn++ < count ? source.next() : { done: true, value: undefined }) },
      onUnit: ({ siteUsable, record }) => {
        if (siteUsable || record.verdict === "pass" || record.verdict === "fail") done++;
      },
    });
    const code = terminal.end([run.setup]);
    if (done >= count) return code;
    if (count > 1) terminal.say(`Stopped early: ${count - done} of ${count} units were not tested.`);
    return 3;
  });
}
