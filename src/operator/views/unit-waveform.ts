import { setImmediate } from "node:timers/promises";
import type { Transition, Violation } from "../../reference/judgement.js";
import { viewAround, violationSvg, waveformSvg } from "../../report/drawing/waveform.js";
import { element, Markup } from "../../report/markup.js";
import { violationName } from "../../report/sections/failure.js";
import type { UnitRecord } from "../../store/record.js";
import { table } from "./widgets.js";
import type { Voice } from "./words.js";

/** Seconds from the unit's first contact. */
export interface View {
  from?: number;
  to?: number;
}

const NARROWEST = 10e-6;
const MOST_DRAWN = 3;

/** Each view has an address of its own, which an engineer can send to another. */
export async function waveformSection(unit: UnitRecord, view: View, voice: Voice): Promise<Markup | null> {
  const { words, page, language } = voice;
  const [start, end] = [unit.trace[0]?.time, unit.trace.at(-1)?.time];
  if (start === undefined || end === undefined) return null;
  const from = Math.max(start, Math.min(view.from ?? start, end - NARROWEST));
  const to = Math.max(from + NARROWEST, Math.min(view.to ?? end, end));
  const width = to - from;
  const moves = [
    link({ from: start, to: end }, page.unit.whole),
    link({ from: from + width / 4, to: to - width / 4 }, page.unit.zoomIn),
    link({ from: from - width / 2, to: to + width / 2 }, page.unit.zoomOut),
    ...[-1, 1].map((direction) => {
      const shift = Math.max(start - from, Math.min(end - to, (direction * width) / 2));
      return link({ from: from + shift, to: to + shift }, direction < 0 ? page.unit.earlier : page.unit.later);
    }),
  ];
  const violations: Markup[] = [];
  for (const violation of unit.violations) {
    const drawing = violations.length < MOST_DRAWN ? await draw(() => violationSvg(unit, violation, language)) : null;
    const caption = element(
      "figcaption",
      {},
      element("b", {}, violationName(violation, words)),
      " ",
      timeLink(violation),
    );
    violations.push(element("figure", {}, caption, element("p", {}, violation.message), drawing));
  }
  return element(
    "section",
    { id: "waveform" },
    element("h3", {}, page.unit.waveform),
    element("p", { class: "links" }, moves),
    element("figure", {}, await draw(() => waveformSvg(unit, { from, to, language }))),
    violations.length > 0 ? [element("h3", {}, page.unit.violations), violations] : null,
    element("h3", {}, page.unit.transitions),
    transitionTable(unit.transitions, voice),
  );
}

/** Lets the fixtures' heartbeats through between drawings, since other units may be under test. */
async function draw(svg: () => string): Promise<Markup> {
  await setImmediate();
  return new Markup(svg());
}

function transitionTable(transitions: Transition[], { words, page }: Voice): Markup {
  const rows = transitions.map((edge) => ({
    className: edge.verdict === "fail" ? "bad" : undefined,
    cells: [
      timeLink(edge),
      `${edge.output} ${edge.level === "high" ? words.waveform.on : words.waveform.off}`,
      edge.rule ?? edge.state,
      words.verdicts[edge.verdict],
    ],
  }));
  return table([page.unit.time, page.unit.output, page.unit.rule, words.columns.verdict], rows);
}

function timeLink(edge: Pick<Violation, "time" | "window">): Markup {
  return link(viewAround(edge), `${edge.time.toFixed(6)} s`);
}

function link({ from, to }: Required<View>, text: string): Markup {
  return element("a", { href: `?from=${from.toFixed(6)}&to=${to.toFixed(6)}#waveform` }, text);
}
