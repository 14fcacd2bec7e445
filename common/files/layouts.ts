import { open } from "node:fs/promises";
import { delimitedLayouts } from "./delimited.js";
import { badFile, unreadable } from "./file-error.js";
import type { Layout } from "./row.js";

/** Opens a table, whose kind its first bytes tell and not its name, for as long as `use` runs. */
export async function withLayouts<T>(path: string, use: (layouts: Layout[]) => Promise<T>): Promise<T> {
  const fail = (error: unknown) => Promise.reject(unreadable(path, error));
  const file = await open(path).catch(fail);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(8), 0, 8, null).catch(fail);
    const start = buffer.subarray(0, bytesRead);
    const signature = start.toString("hex", 0, 4);
    if (signature === "d0cf11e0") {
      throw badFile(path, null, "this is an old .xls workbook, or one with a password; save it as XLSX or CSV");
    }
    if (signature !== "504b0304") return await use(await delimitedLayouts(path, file, start));
    const { workbookLayouts } = await import("./workbook.js");
    return await use(await workbookLayouts(path, file.fd));
  } finally {
    await file.close();
  }
}
