import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { stringify } from "yaml";
import { messageOf } from "../../common/errors.js";
import { badFile, unreadable } from "../../common/files/file-error.js";
import type { StationFile } from "../run/station/station-file.js";

const HEADING = "# Written by `tripbench virtual`. Its addresses last only as long as that process.\n";

/** A slip of the hand must not cost a real station's file and its calibration. */
export function checkReplaceable(path: string): void {
  let content = "";
  try {
    if (existsSync(path) && statSync(path).size > 0) content = readFileSync(path, "utf8");
  } catch (error) {
    throw unreadable(path, error);
  }
  if (content.trim() !== "" && !/^\s*"?virtual"?: true\b/m.test(content)) {
    throw badFile(path, null, "this is not a virtual station's file, so it is left as it is; choose another name");
  }
}

/** As JSON if the name ends so, and otherwise as YAML. */
export function writeStationFile(path: string, file: StationFile): void {
  try {
    writeFileSync(path, /\.json$/i.test(path) ? `${JSON.stringify(file, null, 2)}\n` : HEADING + stringify(file));
  } catch (error) {
    throw badFile(path, null, `cannot write it: ${messageOf(error)}`);
  }
}
