/** A `fault` makes results wrong or stops a run. A `warning` is something unchecked, or worth improving. */
export interface Finding {
  check: string;
  /** Null if it concerns the whole station. */
  site: number | null;
  status: "ok" | "warning" | "fault";
  message: string;
}

const finding = (status: Finding["status"]) => (check: string, message: string) =>
  ({ check, site: null, status, message }) satisfies Finding;

export const ok = finding("ok");
export const warning = finding("warning");
export const fault = finding("fault");

/** A fault for each problem, or else one finding that says what is sound. */
export function faultsOr(check: string, problems: string[], sound: string): Finding[] {
  return problems.length === 0 ? [ok(check, sound)] : problems.map((problem) => fault(check, problem));
}

export const hasFault = (findings: Finding[]) => findings.some(({ status }) => status === "fault");
