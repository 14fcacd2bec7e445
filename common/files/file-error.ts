import { messageOf, systemCodeOf, TripbenchError } from "../errors.js";

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "this is a folder, not a file",
  EACCES: "permission to read it was denied",
  EBUSY: "another program has it locked; close it there",
};

export function badFile(path: string, line: number | null, problem: string): TripbenchError {
  return new TripbenchError("bad-file", `${path}${line === null ? "" : `, line ${line}`}: ${problem}`);
}

/** For an error from the file system. */
export function unreadable(path: string, error: unknown): TripbenchError {
  return badFile(path, null, SYSTEM_ERRORS[systemCodeOf(error)] ?? messageOf(error));
}
