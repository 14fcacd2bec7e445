import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../common/package.js";
import { scratch } from "../support/cli.js";

const PAGES = [
  "README.md",
  ...readdirSync(packagePath("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const textOf = (page) => readFileSync(packagePath(page), "utf8");
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map(([, body]) => body);
const commandsOf = (page) =>
  blocksOf(page, "sh")
    .flatMap((block) => block.replaceAll("\\\n", " ").split("\n"))
    .filter((line) => /^[^#\s]/.test(line));

/** An empty folder with the examples, and the built package as a user would have it. */
function newFolder() {
  const cwd = scratch();
  cpSync(packagePath("examples"), join(cwd, "examples"), { recursive: true });
  const bin = join(cwd, "node_modules", ".bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(packagePath(), join(cwd, "node_modules", "tripbench"));
  writeFileSync(join(bin, "tripbench"), `#!/bin/sh\nexec node "${packagePath("dist/src/cli/main.js")}" "$@"\n`, {
    mode: 0o755,
  });
  return { cwd, env: { ...process.env, PATH: bin + delimiter + process.env.PATH } };
}

/** A server is stopped, as by Ctrl-C, once it has said where it listens. */
async function run(command, options) {
  const child = spawn("sh", ["-c", `exec ${command}`], { ...options, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      output += text;
      if (/^tripbench (serve|virtual) /.test(command) && /127\.0\.0\.1|localhost/.test(output) && !child.killed)
        child.kill("SIGINT");
    });
  }
  const [code] = await once(child, "close");
  return { code, output };
}

describe("the docs", () => {
  it.each(PAGES.filter((page) => commandsOf(page).length > 0))(
    "%s has commands that run, with the exit codes that it gives",
    async (page) => {
      const folder = newFolder();
      for (const command of commandsOf(page)) {
        const { code, output } = await run(command, folder);
        expect(code, `${command}\n${output}`).toBe(Number(/# exits (\d)/.exec(command)?.[1] ?? 0));
      }
    },
  );

  it("has a library example that runs", async () => {
    const folder = newFolder();
    writeFileSync(join(folder.cwd, "example.mjs"), blocksOf("docs/library.md", "js")[0]);
    expect(await run("node example.mjs", folder)).toEqual({ code: 0, output: expect.stringContaining("A2 pass") });
  });

  it("link only to files that exist, and the README links to every page", () => {
    const links = (page) =>
      [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, path]) => join(dirname(page), path));
    expect(PAGES.flatMap(links).filter((path) => !existsSync(packagePath(path)))).toEqual([]);
    expect(PAGES.slice(1).filter((page) => !links("README.md").includes(page))).toEqual([]);
  });
});
