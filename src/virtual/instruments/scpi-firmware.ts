import { headerPattern, parseBoolean, parseCommands, parseNumber } from "../../../instruments/scpi.js";
import type { Firmware, Work } from "./device.js";

const ERRORS = {
  0: "No error",
  "-104": "Data type error",
  "-109": "Missing parameter",
  "-113": "Undefined header",
  "-222": "Data out of range",
  "-224": "Illegal parameter value",
  "-350": "Queue overflow",
  550: "Command not allowed in local",
  803: "Not permitted with OUTPUT off",
};
const QUEUE_LENGTH = 20;

type Code = 0 | -104 | -109 | -113 | -222 | -224 | -350 | 550 | 803;

/** Thrown by a handler to put an entry in the error queue. */
export class Refusal extends Error {
  constructor(readonly code: Code) {
    super(ERRORS[code]);
  }
}

/** Takes a command's parameters and its header's numeric suffix. What a query's handler returns is the reply. */
export type Handler = (parameters: string[], suffix: string) => unknown;
export type Handlers = Record<string, Handler>;

export interface Dialect {
  identity: string;
  /** Seconds that each command takes. */
  commandTime: number;
  handlers: Handlers;
  endOfMessage?: RegExp;
  terminator?: string;
  formatError?: (code: number, message: string) => string;
  /** Common commands that this model does not have. */
  lacks?: string[];
}

function parameter<T>(text: string | undefined, parse: (text: string) => T): T {
  if (text === undefined) throw new Refusal(-109);
  try {
    return parse(text);
  } catch {
    throw new Refusal(-104);
  }
}

export function numeric(text: string | undefined, least: number, most: number): number {
  const value = parameter(text, parseNumber);
  if (value < least || value > most) throw new Refusal(-222);
  return value;
}

export function boolean(text: string | undefined): boolean {
  return parameter(text, parseBoolean);
}

/** The value for the keyword that `text` spells, in a table whose keys are written as in a manual. */
export function choice<T>(text: string | undefined, table: Record<string, T>): T {
  const word = parameter(text, (given) => given.replace(/^["']|["']$/g, "").toUpperCase());
  const entry = Object.entries(table).find(([notation]) => headerPattern(notation).test(word));
  if (!entry) throw new Refusal(-224);
  return entry[1];
}

/** As `+4.20000000E+00`. */
export function nr3(value: number, decimals = 8): string {
  const text = value.toExponential(decimals).toUpperCase();
  return (value < 0 ? text : `+${text}`).replace(/E([+-])(\d)$/, "E$10$2");
}

const signed = (code: number) => (code < 0 ? `${code}` : `+${code}`);
export const ignore: Handler = () => {};

function isWork(result: unknown): result is Work<unknown> {
  return typeof result === "object" && result !== null && Symbol.iterator in result;
}

/** An instrument's SCPI parser and error queue. A command in error ends its line, and a query in error is not answered. */
export function scpiFirmware(dialect: Dialect): Firmware {
  const { formatError = (code, message) => `${signed(code)},"${message}"`, terminator = "\n" } = dialect;
  const errors: Code[] = [];
  const handlers: Handlers = {
    "*IDN?": () => dialect.identity,
    "*OPC?": () => "1",
    "*CLS": () => errors.splice(0).length,
    "SYSTem:ERRor[:NEXT]?": () => {
      const code = errors.shift() ?? 0;
      return formatError(code, ERRORS[code]);
    },
    ...dialect.handlers,
  };
  const table = Object.entries(handlers)
    .filter(([notation]) => !dialect.lacks?.includes(notation))
    .map(([notation, handler]) => ({ pattern: headerPattern(notation), handler }));

  function* run(header: string, parameters: string[]): Work<unknown> {
    yield dialect.commandTime;
    const entry = table.find(({ pattern }) => pattern.test(header));
    if (!entry) throw new Refusal(-113);
    const result = entry.handler(parameters, entry.pattern.exec(header)?.[1] ?? "");
    return isWork(result) ? yield* result : result;
  }

  return {
    endOfMessage: dialect.endOfMessage ?? /\r?\n/,
    *handle(message) {
      const replies: unknown[] = [];
      try {
        for (const { header, parameters } of parseCommands(message)) {
          const reply = yield* run(header, parameters);
          if (header.endsWith("?")) replies.push(reply);
        }
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (errors.length < QUEUE_LENGTH) errors.push(error.code);
        else errors[QUEUE_LENGTH - 1] = -350;
      }
      return replies.length > 0 ? replies.join(";") + terminator : undefined;
    },
  };
}
