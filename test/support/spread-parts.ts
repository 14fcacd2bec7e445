import { typicalPart } from "../../src/virtual/station.js";

/** A parameter's limits as a range and a width. A lone limit's width is the limit itself. */
export function rangeOf({ min, max }) {
  return {
    low: min ?? 0,
    high: max ?? Number.POSITIVE_INFINITY,
    width: min !== null && max !== null ? max - min : Math.abs(min ?? max),
  };
}

/**
 * The keys of a parts file that have limits, with their parameters. ICONT is left out: it is carried, not measured, and
 * the coefficients need a chamber.
 */
export function limitedKeys(board) {
  const perCell = new Set(
    board.protections
      .flatMap(({ trip, releases }) => [trip, ...releases].flatMap((rule) => rule?.when ?? []))
      .filter(({ signal }) => signal === "cell")
      .map(({ parameter }) => parameter.symbol),
  );
  return Object.keys(typicalPart(board).values)
    .map((symbol) => board.parameters.get(symbol))
    .filter(
      ({ min, max, test }) =>
        (min !== null || max !== null) && !["continuous-load", "coefficient"].includes(test?.method),
    )
    .flatMap((parameter) => {
      const cells =
        board.cells > 1 && perCell.has(parameter.symbol)
          ? Array.from({ length: board.cells }, (_, cell) => cell + 1)
          : [null];
      return cells.map((cell) => ({ key: cell ? `${parameter.symbol}.${cell}` : parameter.symbol, parameter, cell }));
    });
}

/** The value that lies `share` of the width inside a limit, or outside it if negative. */
export function nearLimit(parameter, limit, share) {
  const { width } = rangeOf(parameter);
  return limit === "min" ? parameter.min + share * width : parameter.max - share * width;
}

/** A gate's high level cannot pass its supply, so it has no room to be a fifth of its limit inside. */
export const hasRoomInside = ({ max }) => max !== null;

/** Under a lone maximum, as a share of it. On-resistance varies little, and a body diode hides a charger under 0.33 V. */
const LEAST = { "on-resistance": 0.7, "zero-volt-charge": 0.3 };

/** Values at least `margin` of the width inside every limit. */
export function spreadValues(board, random, margin) {
  const entries = limitedKeys(board).map(({ key, parameter }) => {
    if (!hasRoomInside(parameter)) return [key, random.between((parameter.min + parameter.typ) / 2, parameter.typ)];
    const least = parameter.max * (LEAST[parameter.test?.method] ?? 0.15);
    return [
      key,
      random.between(
        parameter.min === null ? least : nearLimit(parameter, "min", margin),
        nearLimit(parameter, "max", margin),
      ),
    ];
  });
  return Object.fromEntries(entries);
}
