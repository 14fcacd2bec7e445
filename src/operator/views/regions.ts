import { version } from "../../../common/package.js";
import { element, fragment, type Markup } from "../../report/markup.js";
import type { Line } from "../line.js";
import { alertsOf } from "./alerts.js";
import { siteTile } from "./site.js";
import { failuresPanel, latestPanel, yieldPanel } from "./summary.js";
import type { Voice } from "./words.js";

export type Regions = Record<string, Markup>;

/** All that changes while the page is open, by the id of the element that holds it. */
export function regionsOf(line: Line, voice: Voice): Regions {
  return {
    alerts: alertsOf(line, voice),
    lots: fragment(line.lot.others.map((name) => element("option", { value: name }))),
    yield: yieldPanel(line.lot, voice),
    failures: failuresPanel(line.lot, voice),
    latest: latestPanel(line.lot, voice),
    ...Object.fromEntries(line.sites.map((site) => [`site-${site.number}`, siteTile(line, site, voice)])),
  };
}

/** The browser keeps this element up to date, and empties it when it cannot. */
export function region(regions: Regions, name: string, id: string, label?: string): Markup {
  return element(name, { id, "data-live": "", "aria-label": label }, regions[id] ?? null);
}

export function layoutOf({ run: { board, station } }: Line): string {
  return encodeURIComponent(
    [version, board.name, station.file.name, station.file.virtual, station.sites.length].join(),
  );
}
