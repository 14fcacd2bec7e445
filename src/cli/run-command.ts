import { exitCodeOf, messageOf, TripbenchError } from "../../common/errors.js";
import { createLogger } from "../../common/log.js";
import { ResultsWriter, resultsExitCode } from "../report/results.js";
import { serialsFor, testLot } from "../run/lot.js";
import { openRun, type Purpose } from "../run/open-run.js";
import { interruptible } from "./interrupt.js";
import { OperatorPrompt } from "./operator-prompt.js";
import { note, print } from "./output.js";
import { ProgressLine } from "./progress.js";
import type { RunFlags } from "./run-options.js";
import { describeSummary, describeUnit } from "./unit-text.js";

/** Tests a lot at the terminal, printing each unit as soon as it is on disk. Gives the exit code. */
export function runAtTerminal(flags: RunFlags & { stopOnFail?: boolean }, purpose?: Purpose): Promise<number> {
  if (flags.serial?.trim() === "") throw new TripbenchError("usage", "--serial needs a value");
  return interruptible(async (signal) => {
    const prompt = new OperatorPrompt();
    const progress = new ProgressLine();
    const ask = (question: string) => {
      progress.clear();
      return prompt.ask(question, signal);
    };
    const {
      run,
      serials: listed,
      close,
    } = await openRun(
      { ...flags, signal, ask, log: createLogger(flags.logLevel), warn: (text) => note(`warning: ${text}`) },
      purpose,
    );
    const { station, board, lot, setup } = run;
    const { virtual } = station.file;
    const count = Math.min(flags.units ?? listed?.length ?? 1, listed?.length ?? Number.POSITIVE_INFINITY);
    const serials = serialsFor(run, count, { first: flags.serial, listed });
    const writer = new ResultsWriter();
    const json = (text: string) => flags.json && process.stdout.write(text);
    const say = (text: string) => (flags.json ? note(text) : print({}, undefined, () => text));
    let trouble: unknown;

    say(
      `${board.name} on ${station.file.name}, lot ${lot}${virtual ? " (VIRTUAL: simulated parts, no physical result)" : ""}`,
    );
    json(writer.opening({ board: board.name, name: lot, virtual }));
    try {
      await testLot(run, {
        signal,
        async next(site, stopped) {
          const { value: serial } = serials.next();
          if (serial === undefined || virtual || count === 1) return serial;
          return (
            (await prompt.ask(
              `Site ${site}: seat ${serial}, then press Enter or scan its serial`,
              stopped,
              station.sites[site - 1]?.fixture,
            )) || serial
          );
        },
        onProgress: ({ serial, test, done, total, text }) =>
          progress.show(`${serial}: ${text ?? `${test} (${done + 1} of ${total})`}`),
        onUnit(unit) {
          progress.clear();
          json(writer.unit(unit));
          say(
            describeUnit(unit, {
              measurements: count === 1 && !flags.json && unit.verdict !== "error" && unit.verdict !== "aborted",
            }),
          );
        },
      });
    } catch (error) {
      trouble = error;
      note(`tripbench: ${messageOf(error)}`);
    } finally {
      prompt.close();
      await close();
    }
    json(writer.closing([setup]));
    const totals = writer.totals([setup]);
    say(`${describeSummary(totals.summary)}\nStored in ${flags.store}`);
    if (trouble !== undefined) return exitCodeOf(trouble);
    return totals.summary.records < count ? 3 : resultsExitCode(totals);
  });
}
