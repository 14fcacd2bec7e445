import type { LotKind, Setup } from "./record.js";

export function kindOf(setup: Setup): LotKind {
  return { virtual: setup.station.virtual, board: setup.board.name };
}

/** Why results of the `offered` kind cannot join a lot, or null if they can. */
export function mismatch(lot: string, held: LotKind, offered: LotKind): string | null {
  const origin = ({ virtual }: LotKind) => (virtual ? "virtual" : "physical");
  if (held.virtual !== offered.virtual) {
    return `lot ${lot} holds ${origin(held)} results, and ${origin(offered)} ones never share a lot with them`;
  }
  if (held.board !== offered.board) return `lot ${lot} holds results of ${held.board}, not of ${offered.board}`;
  return null;
}
