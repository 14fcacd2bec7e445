import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** For scripts, and for what outlives one test. Within a test, `scratch` removes its own. */
export const temporaryFolder = () => mkdtempSync(join(tmpdir(), "tripbench-"));

export const removeFolder = (folder) => rmSync(folder, { recursive: true, force: true });
