import { element, type Markup } from "../../report/markup.js";
import { causeName } from "../../report/sections/failure.js";
import type { UnitResult } from "../../store/record.js";
import { failureCauses } from "../../store/summary.js";
import type { Line } from "../line.js";
import type { Site } from "../state.js";
import { button, type Content, icon, type Shape, serialOf, shapeOf, verdictWord } from "./widgets.js";
import type { Voice } from "./words.js";

const SHORT_SERIAL = 14;

interface Face {
  tone: string;
  shape: Shape;
  word: string;
  unit?: { serial: string; id?: string };
  bar?: Markup;
  details: string[];
}

export function siteTile(line: Line, site: Site, voice: Voice): Markup {
  const { site: words } = voice.page;
  const { tone, shape, word, unit, bar = null, details } = faceOf(line, site, voice);
  const heading = element("h2", {}, words.name(site.number));
  const serialSize = unit && unit.serial.length > SHORT_SERIAL ? " lengthy" : "";
  return element(
    "div",
    { class: `tile ${tone}${site === line.next ? " next" : ""}` },
    element("header", {}, heading, standing(line, site, voice)),
    element(
      "div",
      { class: "face" },
      element(
        "p",
        { class: `verdict ${sizeOf(word)}`, role: "status" },
        element("span", {}, icon(shape), element("strong", {}, word)),
      ),
      element("p", { class: `serial tail${serialSize}` }, unit ? serialOf(unit) : null),
      element(
        "div",
        { class: "details", title: details.join("\n") },
        bar,
        details.map((detail) => element("p", {}, detail)),
      ),
    ),
  );
}

/** The style sheet fits a word to its tile by this. A Chinese character is as wide as one and a half capitals. */
function sizeOf(text: string): string {
  const width = Math.max(...text.split(" ").map((word) => word.length * (/[A-Z]/.test(word) ? 1 : 1.5)));
  return width < 5 ? "short" : width <= 7 ? "medium" : "long";
}

function standing(line: Line, site: Site, { page: { site: words } }: Voice): Content {
  const { number } = site;
  if (site.testing) return null;
  if (site.fault !== undefined || line.trouble !== undefined || line.run.alarms.stopping(number))
    return element("span", { class: "marker" }, words.halted);
  if (line.sites.length === 1) return null;
  if (site === line.next) return element("span", { class: "marker" }, `▼ ${words.next}`);
  return button({ do: "choose-site", site: number }, words.choose);
}

function faceOf(line: Line, site: Site, voice: Voice): Face {
  const { site: words } = voice.page;
  const { testing, judged, fault } = site;
  const { notice } = line;
  if (testing) {
    const { test = "", done = 0, total = 1 } = testing.progress ?? {};
    const bar = element("progress", { value: done, max: total, "aria-label": words.testing });
    return { tone: "testing", shape: "testing", word: words.testing, unit: testing, bar, details: [test] };
  }
  if (judged) {
    const { verdict } = judged;
    const details = fault === undefined ? explanation(line, judged, voice) : [words.down];
    const word = verdictWord(verdict, voice);
    return { tone: verdict, shape: shapeOf(verdict), word, unit: judged, details };
  }
  if (fault !== undefined) return { tone: "error", shape: "warning", word: words.down, details: [] };
  if (site !== line.next) return { tone: "ready", shape: "ready", word: words.ready, details: [] };
  if (notice?.kind === "repeat")
    return { tone: "asking", shape: "warning", word: words.asking, unit: notice, details: [] };
  const hint = line.run.station.file.virtual ? words.seatVirtual : words.seat;
  return { tone: "ready", shape: "ready", word: words.ready, details: [hint] };
}

function explanation({ run }: Line, unit: UnitResult, voice: Voice): string[] {
  const { words, page } = voice;
  const { verdict, bin, grade } = unit;
  if (verdict === "aborted") return [page.site.again];
  if (verdict === "error") return [page.site.reseat, unit.reason ?? ""];
  const sorting = [`${words.columns.bin} ${bin}`, ...(grade === null ? [] : [`${words.columns.grade} ${grade}`])];
  const [cause, ...others] = verdict === "fail" ? failureCauses(unit) : [];
  const why = cause === undefined ? (unit.reason ?? "") : causeName({ ...voice, setups: [run.setup] }, cause);
  return [sorting.join(" · "), others.length > 0 ? `${why} · ${words.failures.more(others.length)}` : why];
}
