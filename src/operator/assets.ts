import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { packagePath } from "../../common/package.js";

interface Asset {
  type: string;
  text: string;
}

const TYPES: Record<string, string> = { ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** All that the browser loads, by file name. */
export const ASSETS: ReadonlyMap<string, Asset> = loadAssets();

function loadAssets(): Map<string, Asset> {
  const assets = new Map<string, Asset>();
  for (const folder of [packagePath("src/operator/static"), fileURLToPath(new URL("browser", import.meta.url))]) {
    for (const file of readdirSync(folder)) {
      const name = file.replace(/(?<!\.d)\.ts$/, ".js");
      const type = TYPES[extname(name)];
      if (!type) continue;
      const text = readFileSync(join(folder, file), "utf8");
      assets.set(name, { type: `${type}; charset=utf-8`, text: name === file ? text : withoutTypes(text) });
    }
  }
  return assets;
}

/** Only a checkout that runs from source comes here: the build has compiled the package's scripts. */
function withoutTypes(source: string): string {
  const ts: typeof import("typescript") = createRequire(import.meta.url)("typescript");
  return ts.transpile(source, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 });
}
