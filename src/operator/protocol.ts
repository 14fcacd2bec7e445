/** What the page asks of the line, as JSON in a POST to /commands. */
export type Command =
  | { do: "scan"; serial: string }
  | { do: "set-lot"; name: string }
  | { do: "retest"; question: string; site: number }
  | { do: "choose-site" | "restore-site"; site: number }
  | { do: "acknowledge"; site?: number }
  | { do: "stop" | "resume" | "dismiss" };

/** The revision counts the line's changes, so that the page can tell when it shows what a command did. */
export interface Reply {
  revision: number;
}

/** An event on /events: at each change, and at least once a second. */
export interface Update extends Reply {
  /** Stands for all on the page that no region holds. */
  layout: string;
  lot: string;
  /** The HTML of each element that has changed, by its id. */
  regions: Record<string, string>;
}
