import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { messageOf, TripbenchError } from "../../common/errors.js";
import { badFile } from "../../common/files/file-error.js";
import { packagePath } from "../../common/package.js";

/** Copies an example station, and its plan if it has one, under a new name. No file is replaced. */
export function writeExample(example: string, path: string): { station: string; plan: string | null } {
  const { dir, name, ext } = parse(path);
  if (!/^\.ya?ml$/i.test(ext))
    throw new TripbenchError("usage", `${path}: a commented station file's name ends in .yaml`);
  const source = (suffix: string) => packagePath("examples", "stations", example + suffix);
  const station = readFileSync(source(".yaml"), "utf8")
    .replace(/^name: .*/m, () => `name: ${JSON.stringify(name)}`)
    .replace(/^calibration: .*/m, () => `calibration: ${JSON.stringify(`${name}.calibration.json`)}`);
  const files = new Map([[path, station]]);
  const plan = existsSync(source(".plan.yaml")) ? join(dir, `${name}.plan.yaml`) : null;
  if (plan) files.set(plan, readFileSync(source(".plan.yaml"), "utf8"));

  const taken = [...files.keys()].find((each) => existsSync(each));
  if (taken) throw badFile(taken, null, "it exists already, and is left as it is; choose another name");
  for (const [each, content] of files) {
    try {
      writeFileSync(each, content, { flag: "wx" });
    } catch (error) {
      throw badFile(each, null, `cannot write it: ${messageOf(error)}`);
    }
  }
  return { station: path, plan };
}
