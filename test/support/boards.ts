import { loadBoard } from "../../boards/load.js";

const boards = new Map();

/** Loads each board once. */
export function boardNamed(name) {
  if (!boards.has(name)) boards.set(name, loadBoard(name));
  return boards.get(name);
}
