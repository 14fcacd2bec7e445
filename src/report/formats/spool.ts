import { createReadStream, createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";

export type Chunks = AsyncIterable<string | Uint8Array>;

const BUFFER = { highWaterMark: 1 << 20 };

export function writeChunks(chunks: Chunks, path: string): Promise<void> {
  return pipeline(chunks, createWriteStream(path, BUFFER));
}

/** For a format whose head depends on its body: the body waits in the file `spool`, so that the lot is read once. */
export async function* headFirst(body: Chunks, head: () => string | Uint8Array, spool: string): Chunks {
  await writeChunks(body, spool);
  yield head();
  yield* createReadStream(spool, BUFFER);
}
