import { once } from "node:events";
import { type Command, Option } from "commander";
import { TripbenchError } from "../../../common/errors.js";
import { interruptible } from "../interrupt.js";
import { wholeNumber } from "../options/arguments.js";
import { type RunFlags, withLotFlags } from "../options/run.js";
import { print, warn, withOutputOptions } from "../output.js";
import { runHeading } from "../text/phrases.js";

const DEMONSTRATION_BOARD = "FM2113";

interface ServeFlags extends Omit<RunFlags, "board" | "units" | "serial"> {
  board?: string;
  host: string;
  port: number;
  token?: string;
  speed?: number;
  stopOnFail?: boolean;
}

export function serve(command: Command): void {
  const declared = withLotFlags(withOutputOptions(command))
    .option("--stop-on-fail", "end a unit at its first failure")
    .option("--port <port>", "0 takes any that is free", wholeNumber(0, 65_535), 8113)
    .option("--host <address>", "the address to listen on; any but loopback needs a token", "127.0.0.1")
    .addOption(new Option("--token <token>", "what a browser must give to see the page").env("TRIPBENCH_TOKEN"))
    .option("--speed <factor>", "virtual: how many times faster than real time (default: 1)", wholeNumber(1))
    .action(serveUntilInterrupted);
  declared.options.find((option) => option.long === "--board")?.makeOptionMandatory(false);
}

async function serveUntilInterrupted(flags: ServeFlags): Promise<void> {
  if (!/^virtual-(bench|line)$/i.test(flags.station)) {
    if (flags.board === undefined) throw new TripbenchError("usage", "a station file needs --board");
    if (flags.speed !== undefined) throw new TripbenchError("usage", "--speed is for virtual-bench and virtual-line");
  }
  await interruptible(async (signal) => {
    const { createLogger } = await import("../../../common/log.js");
    const { serveOperatorPage } = await import("../../operator/serve.js");
    const { openRun } = await import("../../run/open-run.js");
    const { board = DEMONSTRATION_BOARD } = flags;
    const { url, line, close } = await serveOperatorPage(flags, () =>
      openRun({ ...flags, board, signal, warn, log: createLogger(flags.logLevel) }),
    );
    const { lot, setup } = line.run;
    const { name, virtual } = setup.station;
    print(flags, { url, board: setup.board.name, station: name, lot, virtual }, () =>
      [runHeading(line.run), `The operator's page is at ${url}`, "Ctrl-C powers down and stops."].join("\n"),
    );
    if (!signal.aborted) await once(signal, "abort");
    await close(signal.reason);
  });
}
