import { TextDecoder } from "node:util";
import { SaxesParser } from "saxes";
import yauzl from "yauzl";
import { messageOf, TripbenchError } from "../errors.js";
import { badFile } from "./file-error.js";
import { MAX_ROW_LENGTH } from "./row.js";

const MAX_PARTS = 10_000;
const MAX_DEPTH = 64;

/** Element and attribute names come without their namespace prefixes. */
export interface XmlVisitor {
  open?(name: string, attribute: (name: string) => string | undefined): void;
  /** `text` is what stands directly before the closing tag. */
  close?(name: string, text: string): void;
  /** Ends the reading early. */
  done?(): boolean;
}

const localName = (name: string) => name.slice(name.indexOf(":") + 1);

/** The XML parts of an XLSX file, each read as a stream. */
export class Archive {
  private constructor(
    private readonly path: string,
    private readonly zip: yauzl.ZipFile,
    private readonly parts: Map<string, yauzl.Entry>,
  ) {}

  /** The caller keeps the file, and closes it. */
  static async open(path: string, descriptor: number): Promise<Archive> {
    try {
      const zip = await yauzl.fromFdPromise(descriptor, { autoClose: false });
      if (zip.entryCount > MAX_PARTS) throw new Error(`it has more than ${MAX_PARTS} parts`);
      const parts = new Map<string, yauzl.Entry>();
      for await (const entry of zip.eachEntry()) parts.set(entry.fileName.toLowerCase(), entry);
      return new Archive(path, zip, parts);
    } catch (error) {
      throw damaged(path, error);
    }
  }

  has(part: string): boolean {
    return this.parts.has(part.toLowerCase());
  }

  async read(part: string, megabytes: number, visitor: XmlVisitor): Promise<void> {
    const entry = this.parts.get(part.toLowerCase());
    if (!entry) throw damaged(this.path, `it has no ${part}`);
    // yauzl fails a part that unpacks to more than it declares.
    if (entry.uncompressedSize > megabytes * 1e6) {
      throw badFile(this.path, null, `its ${part} unpacks to more than the limit of ${megabytes} MB; save it as CSV`);
    }
    const parser = new SaxesParser();
    let text = "";
    let depth = 0;
    let lastTag = 0;
    const addText = (more: string) => {
      text += more;
    };
    parser.on("text", addText);
    parser.on("cdata", addText);
    parser.on("error", (error) => {
      throw damaged(this.path, error);
    });
    parser.on("opentag", ({ name, attributes }) => {
      if (++depth > MAX_DEPTH) throw damaged(this.path, `it is nested more than ${MAX_DEPTH} levels deep`);
      text = "";
      lastTag = parser.position;
      const prefixed = (wanted: string) => Object.entries(attributes).find(([key]) => localName(key) === wanted)?.[1];
      visitor.open?.(localName(name), (wanted) => (wanted === "id" ? prefixed(wanted) : attributes[wanted]));
    });
    parser.on("closetag", ({ name }) => {
      depth--;
      visitor.close?.(localName(name), text);
    });
    let length = 0;
    for await (const piece of this.#unpack(entry)) {
      parser.write(piece);
      length += piece.length;
      if (length - lastTag > MAX_ROW_LENGTH) throw damaged(this.path, `a cell has over ${MAX_ROW_LENGTH} characters`);
      if (visitor.done?.()) return;
    }
    parser.close();
  }

  async *#unpack(entry: yauzl.Entry): AsyncGenerator<string> {
    const decoder = new TextDecoder("utf-8", { fatal: true });
    try {
      for await (const piece of await this.zip.openReadStreamPromise(entry))
        yield decoder.decode(piece, { stream: true });
    } catch (error) {
      throw damaged(this.path, error);
    }
  }
}

function damaged(path: string, cause: unknown): TripbenchError {
  if (cause instanceof TripbenchError) return cause;
  return badFile(path, null, `not a readable XLSX workbook: ${messageOf(cause)}`);
}
