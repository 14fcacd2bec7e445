import type { Climate } from "./climate.js";
import type { Point } from "./schedule.js";
import type { Settings } from "./settings.js";

/** Estimates from how long each test took before, and for one not yet timed, from its protection's delay. */
export class TimeLeft {
  readonly #took = new Map<string, number>();
  readonly #first = { guessed: 1, took: 1 };

  constructor(
    private readonly climate: Climate,
    private readonly method: Settings["method"],
  ) {}

  note(point: Point, seconds: number): void {
    if (!this.#took.has(point.name)) {
      this.#first.guessed += this.#guess(point);
      this.#first.took += seconds;
    }
    this.#took.set(point.name, seconds);
  }

  /** For these points in order, with the board already at the first one's temperature. */
  secondsFor(points: readonly Point[]): number {
    const pace = this.#first.took / this.#first.guessed;
    return points.reduce((sum, point, index) => {
      const [from, to] = [(points[index - 1] ?? point).board.temperature, point.board.temperature];
      const move = from === to ? 0 : this.climate.secondsFor(from, to);
      return sum + move + (this.#took.get(point.name) ?? pace * this.#guess(point));
    }, 0);
  }

  #guess({ board, test: { parameter, protection }, sweep }: Point): number {
    const delay = board.protections.find(({ name }) => name === protection)?.trip?.delay.band[1] ?? 0;
    const searches = protection !== undefined && parameter !== undefined && parameter.unit !== "s" && !parameter.test;
    const trips = !searches ? 3 : this.method === "datasheet" && !sweep ? 400 : 8;
    return (delay + 0.1) * trips * (sweep ? 4 : 1);
  }
}

/** `40 s`, `12 min` or `2 h 05 min`. */
export function durationText(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")} min`;
}
