import type { Lot, Setup } from "../../store/record.js";

export function runHeading({ setup: { board, station }, lot }: { setup: Setup; lot: string }): string {
  return `${board.name} on ${station.name}, lot ${lot}${station.virtual ? " (VIRTUAL: simulated parts, no physical result)" : ""}`;
}

export function lotHeading({ name, board, virtual }: Lot): string {
  return `Lot ${name}: ${board}${virtual ? " (VIRTUAL: simulated parts and station)" : ""}`;
}

/** A sampling plan's risk, to three figures. */
export function riskPercent(fraction: number): string {
  return `${(100 * fraction).toPrecision(3)} %`;
}
