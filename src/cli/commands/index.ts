import type { Command } from "commander";

/** Each command's summary, and the function that gives it its options and its action. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<(command: Command) => void>]> = {
  demo: ["Screen a few good and bad simulated parts of three boards", async () => (await import("./demo.js")).demo],
  limits: [
    "Show a board's limits, and the readings taken of its datasheet",
    async () => (await import("./limits.js")).limits,
  ],
  screen: [
    "Test units against every limit and rule that applies at 25 °C",
    async () => (await import("./screen.js")).screen,
  ],
  characterize: [
    "Measure every parameter with care: repeats, sweeps and temperatures",
    async () => (await import("./characterize.js")).characterize,
  ],
  budget: ["Show the uncertainty budgets of a characterized lot", async () => (await import("./budget.js")).budget],
  inspect: [
    "Test a sample of an incoming lot, and accept or reject the lot",
    async () => (await import("./inspect.js")).inspect,
  ],
  results: ["Read back a stored lot, or list the lots", async () => (await import("./results.js")).results],
  serve: ["Serve the operator's page", async () => (await import("./serve.js")).serve],
  sync: ["Send results to the plant's PostgreSQL database", async () => (await import("./sync.js")).sync],
  check: [
    "Hold a trace from an oscilloscope or a data logger against the chip's rules",
    async () => (await import("./check.js")).check,
  ],
  "sample-plan": [
    "Look up a single sampling plan and its risks",
    async () => (await import("./sample-plan.js")).samplePlan,
  ],
  capability: [
    "Compute Cp, Cpk, Pp and Ppk of a table's column or a stored lot",
    async () => (await import("./capability.js")).capability,
  ],
  gauge: [
    "Run an ANOVA gauge R&R on columns part, appraiser and value, or a stored lot",
    async () => (await import("./gauge.js")).gauge,
  ],
  report: ["Write a lot's report, or export its data", async () => (await import("./report.js")).report],
  init: ["Write a commented station file to start from", async () => (await import("./init.js")).init],
  doctor: [
    "Check a station's instruments and wiring, and list what it can test",
    async () => (await import("./doctor.js")).doctor,
  ],
  identify: ["Ask an instrument what it is, and find its driver", async () => (await import("./identify.js")).identify],
  measure: ["Read a meter, going on after a bad reading", async () => (await import("./measure.js")).measure],
  ports: ["List this computer's serial ports, without opening them", async () => (await import("./ports.js")).ports],
  virtual: [
    "Serve a virtual station in real time, for another process to test on",
    async () => (await import("./virtual.js")).virtual,
  ],
};

/** Lists every command, but loads only the one that is `wanted`, so that starting and `--help` stay quick. */
export async function declareCommands(program: Command, wanted: string | undefined): Promise<void> {
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (name === wanted) (await load())(command);
  }
}
