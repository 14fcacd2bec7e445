import { existsSync, readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { z } from "zod";
import { TripbenchError } from "../common/errors.js";
import { readDocument } from "../common/files/document.js";
import { packagePath } from "../common/package.js";
import type { Board } from "./board.js";
import { type BoardFile, boardSchema, wiringSchema } from "./board-file.js";
import { type ChipFile, chipSchema } from "./chip-file.js";
import { type Contradiction, contradictions } from "./contradictions.js";
import { ROOM_TEMPERATURE } from "./parameters.js";
import { resolveBoard } from "./resolve.js";

type Shelf = "boards" | "chips";

export function builtIn(shelf: Shelf): string[] {
  const names = readdirSync(packagePath("boards", "library", shelf)).map((file) => file.replace(/\.yaml$/, ""));
  return names.sort();
}

function find(shelf: Shelf, name: string, folder: string): string | undefined {
  const known = builtIn(shelf).find((each) => each.toLowerCase() === name.toLowerCase());
  if (known) return packagePath("boards", "library", shelf, `${known}.yaml`);
  return existsSync(resolve(folder, name)) ? (folder === "." ? name : resolve(folder, name)) : undefined;
}

function checked<T>(path: string, schema: z.ZodType<T>, check: (file: T) => Iterable<Contradiction>): T {
  const file = readDocument(path, schema);
  const found = [...check(file)];
  if (found.length === 0) return file;
  // Read again as the schema's own issues, so that each gets its line.
  const refusing = schema.superRefine((_, context) => {
    for (const each of found) context.addIssue({ code: "custom", ...each });
  });
  return readDocument(path, refusing);
}

const readChip = (path: string) => checked(path, chipSchema, contradictions);

/** Loads a built-in board by name, a board file, or a chip file in a socket of its own. */
export function loadBoard(nameOrPath: string): Board {
  const path = find("boards", nameOrPath, ".");
  if (!path) {
    throw new TripbenchError(
      "usage",
      `no board "${nameOrPath}": give a file, or one of ${builtIn("boards").join(", ")}`,
    );
  }
  const keys = Object.keys(readDocument(path, z.record(z.string(), z.unknown()))).map((key) => key.toLowerCase());
  if (keys.includes("parameters") || keys.includes("protections")) {
    const chip = readChip(path);
    const file: BoardFile = {
      format: 1,
      board: chip.chip,
      chip: chip.chip,
      ...(chip.socket ?? wiringSchema.parse({})),
    };
    return resolveBoard(file, chip, ROOM_TEMPERATURE);
  }
  let chip: ChipFile | undefined;
  const file = checked(path, boardSchema, (board) => {
    const chipPath = find("chips", board.chip, dirname(path));
    chip = chipPath === undefined ? undefined : readChip(chipPath);
    return chip
      ? mismatches(board, chip)
      : [{ path: ["chip"], message: `expected a file, or one of ${builtIn("chips").join(", ")}` }];
  });
  return resolveBoard(file, chip as ChipFile, ROOM_TEMPERATURE);
}

/** A board with the limits of a temperature that a user has asked for. */
export function loadBoardAt(nameOrPath: string, celsius: number): Board {
  if (celsius >= -40 && celsius <= 85) return loadBoard(nameOrPath).at(celsius);
  throw new TripbenchError("usage", "the datasheets give limits only from -40 to 85 °C");
}

function* mismatches(board: BoardFile, chip: ChipFile): Generator<Contradiction> {
  const entries = Object.values(chip.parameters);
  const choice = (names: string[], kind: string) =>
    names.length > 0 ? `expected one of ${[...new Set(names)].join(", ")}` : `${chip.chip} has no ${kind}`;
  const grades = entries.flatMap((entry) => Object.keys(entry.grades ?? {}));
  if (board.grade !== undefined && !grades.includes(board.grade))
    yield { path: ["grade"], message: choice(grades, "grades") };
  const capacitors = entries.flatMap((entry) => Object.keys(entry.scalesWith ?? {}));
  for (const name of Object.keys(board.delayCapacitors)) {
    if (!capacitors.includes(name))
      yield { path: ["delayCapacitors", name], message: choice(capacitors, "delay capacitors") };
  }
  if (board.finished && Boolean(board.finished.shunt) !== Boolean(chip.pins.load)) {
    yield {
      path: ["finished"],
      message: `${chip.chip} senses current across ${chip.pins.load ? "a `shunt`" : "its MOSFETs, not a shunt"}`,
    };
  }
  if ((board.straps.cells?.unusedCell ?? 0) > chip.cells) {
    yield { path: ["straps", "cells"], message: `${chip.chip} has no cell ${board.straps.cells?.unusedCell}` };
  }
}
