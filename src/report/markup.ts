/** HTML, SVG or XML that is ready to write. Any plain string put into it is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

type Child = Markup | string | null | readonly Child[];
type Attributes = Record<string, string | number | undefined>;

/** Stands for a character that cannot be shown, such as `[U+0007]`, so that none vanishes unseen. */
export function codePointName(character: string): string {
  return `[U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}]`;
}

/** Control characters, those that reorder text, and those that XML forbids. */
const UNSHOWABLE = /[^\P{Cc}\n]|[\p{Cs}\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]/gu;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function escapeText(text: string): string {
  return text.replace(UNSHOWABLE, codePointName).replace(/[&<>"]/g, (special) => ENTITIES[special] ?? special);
}

export function openingTag(name: string, attributes: Attributes): string {
  const written = Object.entries(attributes).map(([key, value]) => {
    if (value === undefined) return "";
    return ` ${key}="${typeof value === "number" ? value : escapeText(value)}"`;
  });
  return `<${name}${written.join("")}>`;
}

export function element(name: string, attributes: Attributes, ...children: Child[]): Markup {
  return new Markup(`${openingTag(name, attributes)}${sourceOf(children)}</${name}>`);
}

/** An HTML element with no closing tag. */
export function voidElement(name: string, attributes: Attributes): Markup {
  return new Markup(openingTag(name, attributes));
}

export function fragment(...children: Child[]): Markup {
  return new Markup(sourceOf(children));
}

function sourceOf(child: Child): string {
  if (child === null) return "";
  if (typeof child === "string") return escapeText(child);
  return child instanceof Markup ? child.source : child.map(sourceOf).join("");
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
