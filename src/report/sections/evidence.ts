import {
  type Block,
  column,
  distinct,
  note,
  numbers,
  type Section,
  type Subject,
  table,
  text,
  timeText,
} from "../blocks.js";

export function notTestedSection(subject: Subject): Section {
  const { heading, none } = subject.words.notTested;
  const blocks = gaps(subject);
  return { heading, blocks: blocks.length > 0 ? blocks : [text(none)] };
}

/** All that the lot's results do not cover. */
export function gaps({ analysis, setups, tests, words: { notTested: words, columns } }: Subject): Block[] {
  const skipped = analysis.skipped();
  const planned = (status: "omitted" | "waived") =>
    distinct(setups.flatMap(({ plan }) => plan[status]))
      .filter(({ test }) => !skipped.some((skip) => skip.waived && skip.test === test))
      .map(({ test, reason }) => [test, "", words[status], reason]);
  const rows = [
    ...planned("omitted"),
    ...planned("waived"),
    ...skipped.map(({ test, reason, waived, count }) => [
      test,
      `${count}`,
      waived ? words.waived : words.notRun,
      reason,
    ]),
  ];
  const accounted = new Set([
    ...tests.map(({ symbol }) => symbol),
    ...rows.map(([test]) => test?.replace(/\.\d$/, "")),
  ]);
  const symbols = distinct(setups.flatMap(({ board }) => board.limits.map(({ symbol }) => symbol)));
  const unmeasured = symbols.filter((symbol) => !accounted.has(symbol));
  const unexercised = distinct(setups.flatMap(({ board }) => board.rules)).filter(
    (rule) => !analysis.exercised.has(rule),
  );
  return [
    ...table(
      [column(columns.test, 3.4), ...numbers(0.7, words.times), column(words.status, 1.1), column(columns.why, 5.5)],
      rows,
    ),
    ...(unmeasured.length > 0 ? [text(words.unmeasured(unmeasured.join(", ")))] : []),
    ...(unexercised.length > 0 ? [text(words.unexercised(unexercised.join("; ")))] : []),
  ];
}

export function readingsSection({ setups, words: { readings: words } }: Subject): Section {
  const rows = distinct(setups.flatMap(({ board }) => board.readings)).map(({ says, reading }) => [says, reading]);
  return { heading: words.heading, blocks: table([column(words.says, 2), column(words.taken, 3)], rows) };
}

export function instrumentSection({ setups, words: { instruments: words } }: Subject): Section {
  const stations = setups.map(({ station }) => station);
  const rows = stations.flatMap(({ name: station, instruments }) =>
    instruments.map(({ name, model, serial, firmware, calibrationDue }) => {
      return [station, name, model, serial, firmware, calibrationDue ?? words.notRecorded];
    }),
  );
  const columns = [words.station, words.name, words.model, words.serial, words.firmware, words.due];
  const remarks = stations.flatMap(({ name, calibrated, warnings }) => [
    words.calibrated(name, timeText(calibrated)),
    ...warnings.map((warning) => `${name}: ${warning}`),
  ]);
  return {
    heading: words.heading,
    blocks: [
      ...table(
        columns.map((title) => column(title, 1)),
        distinct(rows),
      ),
      ...distinct(remarks).map(note),
    ],
  };
}

export function signatureSection({ words: { signatures: words } }: Subject): Section {
  return {
    heading: words.heading,
    blocks: [{ type: "signatures", roles: words.roles, fields: words.fields }, note(words.end)],
  };
}
