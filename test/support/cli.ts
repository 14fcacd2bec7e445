import { spawn } from "node:child_process";
import { onTestFinished } from "vitest";
import { CLI_FROM_SOURCE } from "./node-arguments.js";
import { removeFolder, temporaryFolder } from "./temporary.js";

/** A folder that goes when the test ends. */
export function scratch() {
  const folder = temporaryFolder();
  onTestFinished(() => removeFolder(folder));
  return folder;
}

/** Starts the command from source in another process, which is killed when the test ends. */
export function start(args, options = {}) {
  const child = spawn(process.execPath, [...CLI_FROM_SOURCE, ...args], options);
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
