import { pathToFileURL } from "node:url";
import { packagePath } from "../../common/package.js";

const loader = pathToFileURL(packagePath("node_modules/tsx/dist/loader.mjs")).href;

/** Node's arguments to run one of the project's files from source, in any folder. */
export const fromSource = (path) => ["--import", loader, packagePath(path)];

export const CLI_FROM_SOURCE = fromSource("src/cli/main.ts");

/** Makes a process end its standard error with its resource usage, as JSON. */
export const REPORT_USAGE = [
  "--import",
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))',
];
