import { element, type Markup } from "../../report/markup.js";
import type { Line } from "../line.js";
import { region, regionsOf } from "./regions.js";
import type { Voice } from "./words.js";

export function linePage(line: Line, voice: Voice): Markup {
  const regions = regionsOf(line, voice);
  const sites = line.sites.map(({ number }) =>
    region(regions, "section", `site-${number}`, voice.page.site.name(number)),
  );
  const panels = ["yield", "failures", "latest"].map((id) => region(regions, "section", id));
  return element(
    "main",
    { class: "line" },
    element("div", { class: "sites", "data-count": sites.length }, sites),
    element("aside", {}, panels),
  );
}
