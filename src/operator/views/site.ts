import { causeName } from "../../report/failure-sections.js";
import { element, type Markup } from "../../report/markup.js";
import type { UnitResult } from "../../store/record.js";
import { failureCauses } from "../../store/summary.js";
import type { Line } from "../line.js";
import type { Site } from "../state.js";
import { button, type Content, icon, type Shape, shapeOf, unitLink, verdictWord } from "./parts.js";
import type { Voice } from "./words.js";

const MOST_CAUSES = 2;

interface Face {
  tone: string;
  shape: Shape;
  word: string;
  serial?: Content;
  details: Content[];
}

export function siteTile(line: Line, site: Site, voice: Voice): Markup {
  const { site: words } = voice.page;
  const { tone, shape, word, serial = null, details } = faceOf(line, site, voice);
  const heading = element("h2", {}, words.name(site.number));
  // The style sheet fits the word to its tile by this width, in letters.
  const width = Math.max(...word.split(" ").map((part) => part.replace(/[^ -~]/g, "xx").length));
  const size = width <= 4 ? "short" : width <= 7 ? "medium" : "long";
  return element(
    "div",
    { class: `tile ${tone}${site === line.next ? " next" : ""}` },
    element("header", {}, heading, standing(line, site, voice)),
    element(
      "div",
      { class: "face" },
      element("p", { class: `verdict ${size}`, role: "status" }, icon(shape), element("strong", {}, word)),
      element("p", { class: "serial" }, serial),
      element(
        "div",
        { class: "details" },
        details.map((detail) => element("p", {}, detail)),
      ),
    ),
  );
}

function standing(line: Line, site: Site, { page: { site: words } }: Voice): Content {
  const { number } = site;
  if (site.testing) return null;
  if (site.fault !== undefined) return button({ do: "restore-site", site: number }, words.restore);
  if (line.run.alarms.stopping(number) || line.trouble !== undefined) return element("span", {}, words.halted);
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
    return { tone: "testing", shape: "testing", word: words.testing, serial: testing.serial, details: [bar, test] };
  }
  if (judged) {
    const { verdict } = judged;
    const details = [...(fault === undefined ? [] : [words.down]), ...explanation(line, judged, fault, voice)];
    const word = verdictWord(verdict, voice);
    return { tone: verdict, shape: shapeOf(verdict), word, serial: unitLink(judged), details };
  }
  if (fault !== undefined) return { tone: "error", shape: "warning", word: words.down, details: [fault] };
  if (site !== line.next) return { tone: "ready", shape: "ready", word: words.ready, details: [] };
  if (notice?.kind === "repeat")
    return { tone: "asking", shape: "warning", word: words.asking, serial: notice.serial, details: [] };
  const hint = line.run.station.file.virtual ? words.seatVirtual : words.seat;
  return { tone: "ready", shape: "ready", word: words.ready, details: [hint] };
}

function explanation({ run }: Line, unit: UnitResult, fault: string | undefined, voice: Voice): string[] {
  const { words, page } = voice;
  const { verdict, bin, grade } = unit;
  if (fault !== undefined) return [fault];
  if (verdict === "aborted") return [page.site.again];
  if (verdict === "error") return [page.site.reseat, unit.reason ?? ""];
  const sorting = [`${words.columns.bin} ${bin}`, ...(grade === null ? [] : [`${words.columns.grade} ${grade}`])];
  const causes = verdict === "fail" ? failureCauses(unit) : [];
  const named = causes.slice(0, MOST_CAUSES).map((cause) => causeName({ ...voice, setups: [run.setup] }, cause));
  if (causes.length > MOST_CAUSES) named.push(words.failures.more(causes.length - MOST_CAUSES));
  return [sorting.join(" · "), named.join(" · ") || (unit.reason ?? "")];
}
