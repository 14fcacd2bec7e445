import { quoted } from "../text.js";
import { badFile } from "./file-error.js";
import { findHeader, indexIn, noHeader } from "./header.js";
import { withLayouts } from "./layouts.js";
import type { Layout } from "./row.js";

const MAX_SERIALS = 1_000_000;
const SERIAL = {
  name: "serial",
  aliases: [
    "serials",
    "serial number",
    "serial numbers",
    "serial_number",
    "serial no",
    "serial no.",
    "sn",
    "s/n",
    "序列号",
  ],
};

/** Without a header a file is a plain list, in which only a trailing separator means nothing. */
function plainList(layouts: readonly Layout[]): Layout | undefined {
  const filled = (layout: Layout) => layout.head.filter((row) => !row.blank);
  const used = layouts.filter((layout) => layout.separator !== " " && filled(layout).length > 0);
  if (new Set(used.map(({ sheet }) => sheet)).size > 1) return undefined;
  if (used.some((layout) => filled(layout).some((row) => row.cells.slice(1).join("") !== ""))) return undefined;
  const width = (layout: Layout) => Math.max(...layout.head.map((row) => row.width));
  return used.sort((a, b) => width(b) - width(a))[0];
}

/** Tells a title, or a header of another name, from the serials under it. */
function refuseHeading(path: string, { head }: Layout): void {
  const [first, ...others] = head.filter((row) => !row.blank);
  const unlike = (pattern: RegExp) =>
    pattern.test(first?.cell(0) ?? "") && others.length > 0 && !others.some((row) => pattern.test(row.cell(0)));
  if (!first || !(unlike(/^\D+$/) || unlike(/\s/))) return;
  throw badFile(path, first.line, `${quoted(first.cell(0))} may be a heading or a serial; head the list with "serial"`);
}

/** The serials in a table's `serial` column, or in a list with one on each line, in order and as typed. */
export function readSerials(path: string): Promise<string[]> {
  return withLayouts(path, async (all) => {
    const layouts = all.filter(({ separator }) => separator !== " ");
    const header = findHeader(path, layouts, [SERIAL], () => (row) => !row.blank);
    const layout = header?.layout ?? plainList(layouts);
    if (!layout) throw noHeader(path, layouts, [SERIAL]);
    if (!header) refuseHeading(path, layout);
    const index = header ? indexIn(path, header.row, SERIAL) : 0;
    const serials: string[] = [];
    await layout.read((row) => {
      if (row.line <= (header?.row.line ?? 0)) return;
      if (row.fault) throw badFile(path, row.line, row.fault);
      const serial = row.cell(index);
      if (row.blank || serial === header?.row.cell(index)) return;
      if (!/[\p{L}\p{N}]/u.test(serial))
        throw badFile(path, row.line, `expected a serial, but found ${quoted(serial)}`);
      if (/^\d([.,]\d+)?E\+\d+$/.test(serial)) {
        throw badFile(path, row.line, `a spreadsheet has rounded the serial to ${quoted(serial)}; format it as text`);
      }
      if (serials.push(serial) > MAX_SERIALS) throw badFile(path, row.line, `more than ${MAX_SERIALS} serials`);
    });
    if (serials.length === 0) throw badFile(path, null, "there are no serials");
    return serials;
  });
}
