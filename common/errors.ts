const EXIT_CODES = {
  usage: 2,
  "bad-file": 2,
  /** A setpoint that the guard refused. */
  unsafe: 3,
  timeout: 3,
  disconnected: 3,
  "bad-reply": 3,
  overload: 3,
  /** An error that an instrument or the fixture itself reported. */
  instrument: 3,
  /** An empty socket, or a terminal that the fixture does not reach. */
  contact: 3,
  busy: 3,
  station: 3,
  store: 3,
  aborted: 3,
} as const;

export type ErrorCode = keyof typeof EXIT_CODES;

/** The one error class. Programs branch on `code`, which is stable; the message is for people. */
export class TripbenchError extends Error {
  override readonly name = "TripbenchError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is TripbenchError {
  return error instanceof TripbenchError && codes.includes(error.code);
}

/** Such as `ENOENT`, for an error from the operating system. */
export function systemCodeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

export function exitCodeOf(error: unknown): number {
  return error instanceof TripbenchError ? EXIT_CODES[error.code] : 3;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
