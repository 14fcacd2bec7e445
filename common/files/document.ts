import { closeSync, openSync, readSync } from "node:fs";
import type { ZodType } from "zod";
import { TripbenchError } from "../errors.js";
import { DAMAGED, Decoder, damageAt } from "./encoding.js";
import { Expectation } from "./expectation.js";
import { badFile, unreadable } from "./file-error.js";
import { describeIssues } from "./schema-issues.js";
import { parseTree } from "./yaml-tree.js";

const MAX_MEGABYTES = 5;
/** The parser's time goes by values and not by bytes. Lines and commas count them before it starts. */
const MAX_ENTRIES = 300_000;
const MAX_PROBLEMS = 10;

/** Reads by count and not by the file's stated size, which a pipe does not have. */
function readAtMost(path: string, limit: number): Buffer {
  const bytes = Buffer.allocUnsafe(limit);
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    let length = 0;
    for (let count = 1; count > 0 && length < limit; length += count) {
      count = readSync(file, bytes, length, limit - length, null);
    }
    return bytes.subarray(0, length);
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function readText(path: string): string {
  const limit = MAX_MEGABYTES * 1e6;
  const bytes = readAtMost(path, limit + 1);
  if (bytes.length > limit) throw badFile(path, null, `larger than the limit of ${MAX_MEGABYTES} MB`);
  const text = new Decoder().decode(bytes, true);
  const damage = damageAt(text);
  if (damage >= 0) throw badFile(path, text.slice(0, damage).split("\n").length, DAMAGED);
  if (text.split(/[\n,]/, MAX_ENTRIES + 1).length > MAX_ENTRIES) {
    throw badFile(path, null, `more than the limit of ${MAX_ENTRIES} lines and commas`);
  }
  return text;
}

/** Reads a YAML or JSON file and checks it. An error names the file, and each problem's line and field. */
export function readDocument<T>(path: string, schema: ZodType<T>): T {
  const expectation = new Expectation([schema]);
  const tree = parseTree(path, readText(path), expectation);
  const result = schema.safeParse(tree.value);
  if (result.success) return result.data;
  const problems = describeIssues(result.error.issues, tree, expectation);
  const shown = problems.slice(0, MAX_PROBLEMS).map(({ line, text }) => badFile(path, line, text).message);
  if (problems.length > shown.length) shown.push(`and ${problems.length - shown.length} more`);
  throw new TripbenchError("bad-file", shown.join("\n"));
}
