import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { packagePath } from "../../common/package.js";

const loader = pathToFileURL(packagePath("node_modules/tsx/dist/loader.mjs")).href;

/** A folder that goes when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "tripbench-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts the command from source in another process, which is killed when the test ends. */
export function start(args, options = {}) {
  const child = spawn(process.execPath, ["--import", loader, packagePath("src/cli/main.ts"), ...args], options);
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const ended = new Promise((resolve) => {
    child.on("close", (code) => resolve({ code, ...output, json: () => JSON.parse(output.stdout) }));
  });
  return { child, output, ended };
}

/** Runs the command to its end: `{ code, stdout, stderr, json() }`. */
export function tripbench(args, options = {}) {
  const { child, ended } = start(args, options);
  child.stdin.end(options.input ?? "");
  return ended;
}
