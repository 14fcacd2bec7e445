import { element, type Markup, voidElement } from "../../report/markup.js";
import type { Line } from "../line.js";
import { layoutOf, type Regions, region, regionsOf } from "./regions.js";
import { button, icon } from "./widgets.js";
import { type Voice, voiceOf } from "./words.js";

/** No browser may complete, correct or capitalise what is scanned. */
export const VERBATIM = { type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: "false" };

/** Every page has the scan box, the stop button and the alarms, so that an engineer's browsing strands no operator. */
export function framed(line: Line, voice: Voice, url: URL, content: Markup): string {
  const { board, station } = line.run;
  const { alerts } = voice.page;
  const regions = regionsOf(line, voice);
  const title = `${board.name} · ${station.file.name}`;
  const lost = [icon("warning"), element("strong", {}, alerts.lost), element("p", {}, alerts.lostAdvice)];
  const body = element(
    "body",
    { "data-language": voice.language, "data-layout": layoutOf(line) },
    element(
      "header",
      { class: "top" },
      element("h1", {}, title),
      station.file.virtual ? element("p", { class: "virtual" }, voice.words.virtual) : null,
      navigation(voice, url),
    ),
    controls(line, regions, voice),
    element("noscript", { class: "banner alarm" }, alerts.noScript),
    element("p", { id: "undelivered", class: "banner alarm", role: "alert", hidden: "" }, alerts.undelivered),
    region(regions, "div", "alerts"),
    element("div", { id: "lost", role: "alert" }, lost),
    content,
    element("script", { type: "module", src: "/page.js" }),
  );
  return document(`${title} · tripbench`, voice, body);
}

export function signInPage(voice: Voice, wrong: boolean): string {
  const { signIn } = voice.page;
  const form = element(
    "form",
    { class: "sign-in", action: "/" },
    element("h1", {}, "tripbench"),
    element("p", { role: "alert" }, wrong ? signIn.wrong : signIn.ask),
    element("label", { for: "token" }, signIn.token),
    voidElement("input", { id: "token", name: "token", type: "password", required: "", autofocus: "" }),
    element("button", {}, signIn.submit),
  );
  return document("tripbench", voice, element("body", {}, form));
}

function navigation({ language, page }: Voice, url: URL): Markup {
  const link = (href: string, text: string) =>
    element("a", { href, "aria-current": href === url.pathname ? "page" : undefined }, text);
  const other = voiceOf(language === "en" ? "zh" : "en");
  const query = new URLSearchParams(url.search);
  query.set("lang", other.language);
  const switcher = element("a", { href: `?${query}`, lang: other.page.tag, class: "language" }, other.page.name);
  return element("nav", {}, link("/", page.line), link("/units", page.units), switcher);
}

function controls({ run }: Line, regions: Regions, { page, words }: Voice): Markup {
  const scan = element(
    "form",
    { class: "scan" },
    element("label", { for: "scan" }, page.scan.label),
    voidElement("input", { id: "scan", ...VERBATIM, placeholder: page.scan.hint, autofocus: "" }),
    element("button", {}, page.scan.start),
  );
  const lot = element(
    "form",
    { class: "lot" },
    element("label", { for: "lot" }, words.facts.lot),
    voidElement("input", { id: "lot", ...VERBATIM, list: "lots", value: run.lot }),
    region(regions, "datalist", "lots"),
    element("button", {}, page.setLot),
  );
  return element("div", { class: "controls" }, scan, lot, button({ do: "stop" }, [icon("stop"), page.stop], "stop"));
}

function document(title: string, { page }: Voice, body: Markup): string {
  const head = element(
    "head",
    {},
    voidElement("meta", { charset: "utf-8" }),
    voidElement("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    element("title", {}, title),
    ["/page.css", "/line.css", "/sheet.css"].map((href) => voidElement("link", { rel: "stylesheet", href })),
    voidElement("link", { rel: "icon", href: "/icon.svg" }),
  );
  return `<!doctype html>\n${element("html", { lang: page.tag }, head, body).source}\n`;
}
