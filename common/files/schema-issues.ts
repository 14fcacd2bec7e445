import type { z } from "zod";
import { quoted } from "../text.js";
import type { Expectation } from "./expectation.js";
import type { Located } from "./yaml-tree.js";

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

const TYPE_NAMES: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "keys with values",
  record: "keys with values",
};

const isMismatch = (issue: Issue): boolean =>
  issue.path.length === 0 &&
  (issue.code === "invalid_type" ||
    issue.code === "invalid_value" ||
    (issue.code === "invalid_union" && issue.errors.length > 0 && issue.errors.flat().every(isMismatch)));

/** Replaces a union's issue by those of the alternative that came nearest, and gives each unknown key its own. */
function flatten(issue: Issue): Issue[] {
  const within = (inner: Issue) => flatten({ ...inner, path: [...issue.path, ...inner.path] });
  if (issue.code === "unrecognized_keys") return issue.keys.map((key) => ({ ...issue, path: [...issue.path, key] }));
  if (issue.code === "invalid_key") return issue.issues.flatMap(within);
  if (issue.code !== "invalid_union") return [issue];
  const [nearest] = issue.errors
    .filter((issues) => !issues.some(isMismatch))
    .map((issues) => issues.flatMap(within))
    .sort((a, b) => a.length - b.length);
  return nearest ?? [issue];
}

/** What would have been right, for an issue about the kind of value. */
function expectations(issue: Issue): string[] {
  // A message that is not one of zod's own was written for this field.
  if (!/^Invalid (input|option|discriminator)/.test(issue.message)) {
    return issue.code !== "custom" && issue.message.startsWith("expected ") ? [issue.message.slice(9)] : [];
  }
  if (issue.code === "invalid_type") return [TYPE_NAMES[issue.expected] ?? issue.expected];
  if (issue.code === "invalid_value") return issue.values.map((value) => JSON.stringify(value));
  if (issue.code !== "invalid_union") return [];
  if ("options" in issue && issue.options) return issue.options.map((value) => JSON.stringify(value));
  return issue.errors.flat().flatMap(expectations);
}

function describeValue(value: unknown): string {
  if (value === null) return "nothing";
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "keys with values";
  return typeof value === "string" ? quoted(value) : String(value);
}

function fieldName(path: Path): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step).slice(0, 40)}`));
  return steps.join("").replace(/^\./, "");
}

function explain(issue: Issue, found: Located | undefined, root: Expectation): string {
  if (issue.code === "unrecognized_keys") {
    const parent = issue.path
      .slice(0, -1)
      .reduce((at, step) => (typeof step === "number" ? at.item(step) : at.field(String(step))), root);
    const others = parent.keys.filter((key) => key !== issue.path.at(-1));
    return `unknown key${others.length > 0 ? `; expected one of ${others.join(", ")}` : ""}`;
  }
  const expected = [...new Set(expectations(issue))].join(" or ");
  if (expected === "") return issue.message;
  return found ? `expected ${expected}, but found ${describeValue(found.value)}` : `missing; expected ${expected}`;
}

/** Zod's issues in a user's words, in the order of their lines. A missing field has its parent's line. */
export function describeIssues(issues: readonly Issue[], tree: Located, expectation: Expectation) {
  const problems = issues.flatMap(flatten).map((issue) => {
    let found: Located | undefined = tree;
    let { line } = tree;
    for (const step of issue.path) {
      found = found?.children?.get(step);
      line = found?.line ?? line;
    }
    const field = fieldName(issue.path);
    return { line, text: `${field === "" ? "" : `${field}: `}${explain(issue, found, expectation)}` };
  });
  return problems.sort((a, b) => a.line - b.line);
}
