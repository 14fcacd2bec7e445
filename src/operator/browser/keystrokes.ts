type Keystroke = Pick<KeyboardEvent, "key" | "code" | "shiftKey" | "timeStamp">;

/** Milliseconds between keys: a pause that ends a scan, and a mean pace that no person keeps up. */
const PAUSE = 500;
const SCANNER_PACE = 50;
const SHORTEST_SCAN = 4;

/** Chinese keyboards have the US layout: each key's character, then its shifted one. */
const US_LAYOUT: Record<string, string> = {
  ...Object.fromEntries([...")!@#$%^&*("].map((shifted, digit) => [`Digit${digit}`, `${digit}${shifted}`])),
  ...Object.fromEntries([..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].map((each) => [`Key${each}`, each.toLowerCase() + each])),
  ...{ Minus: "-_", Equal: "=+", BracketLeft: "[{", BracketRight: "]}", Backslash: "\\|", Backquote: "`~" },
  ...{ Semicolon: ";:", Quote: "'\"", Comma: ",<", Period: ".>", Slash: "/?", Space: "  " },
};

/**
 * An input method takes a scanner's letters for pinyin and its digits for a choice of words, so that the box no longer
 * holds the barcode. The keys that were struck still do.
 */
export class Keystrokes {
  #burst: Keystroke[] = [];

  add(stroke: Keystroke): void {
    if (/^(Shift|CapsLock)/.test(stroke.code)) return;
    if (!this.#continues(stroke)) this.#burst = [];
    this.#burst.push(stroke);
  }

  /** What a scanner typed up to this Enter, if an input method got in its way. */
  intercepted(enter: Keystroke): string | undefined {
    const burst = this.#continues(enter) ? this.#burst : [];
    this.#burst = [];
    const pace = (enter.timeStamp - (burst[0]?.timeStamp ?? 0)) / burst.length;
    if (burst.length < SHORTEST_SCAN || pace > SCANNER_PACE || !burst.some(({ key }) => key === "Process"))
      return undefined;
    const characters = burst.map(({ key, code, shiftKey }) =>
      key.length === 1 ? key : US_LAYOUT[code]?.[Number(shiftKey)],
    );
    return characters.includes(undefined) ? undefined : characters.join("");
  }

  #continues({ timeStamp }: Keystroke): boolean {
    return timeStamp - (this.#burst.at(-1)?.timeStamp ?? Number.NEGATIVE_INFINITY) <= PAUSE;
  }
}
