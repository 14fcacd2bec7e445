import { readFileSync } from "node:fs";
import { packagePath } from "../../../common/package.js";

const FLASH_BYTES = 32768;
const DATA_RECORD = 0;

let flash: Uint16Array | undefined;

/** The firmware that users flash, read from its Intel HEX file. */
export function firmwareImage(): Uint16Array {
  if (flash) return flash;
  const bytes = new Uint8Array(FLASH_BYTES);
  for (const line of readFileSync(packagePath("instruments/fixture/firmware/fixture.hex"), "ascii").split("\n")) {
    const record = Buffer.from(line.trim().slice(1), "hex");
    if (record[3] === DATA_RECORD) bytes.set(record.subarray(4, -1), record.readUInt16BE(1));
  }
  flash = new Uint16Array(bytes.buffer);
  return flash;
}
