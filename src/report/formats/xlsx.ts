import { ROOM_TEMPERATURE } from "../../../boards/parameters.js";
import type { UnitResult } from "../../store/record.js";
import { failureCauses, isFailure } from "../../store/summary.js";
import { Analysis, ByTest, type LotSource } from "../analysis.js";
import { limitOf, parameterName, type Subject } from "../blocks.js";
import { subjectOf } from "../document.js";
import { decision, lotFacts } from "../sections/decision.js";
import { capabilityOf } from "../sections/measurement.js";
import { rangeOf, testName } from "../values.js";
import { type Language, WORDS, type Words } from "../words.js";
import { type Chunks, headFirst } from "./spool.js";
import { type Cell, rowXml, SHEET_CLOSING, sheetOpening, workbook } from "./xlsx-encoder.js";

const heading = (value: string): Cell => ({ value, style: "heading" });

export function xlsx(source: LotSource, language: Language, spool: string): Chunks {
  const words = WORDS[language];
  const analysis = new Analysis();
  const sheet = (name: string, widths: number[], rows: (subject: Subject) => Cell[][]) => ({
    name,
    xml: () => [
      sheetOpening(widths),
      ...rows(subjectOf(source, analysis, language)).map((cells, at) => rowXml(at + 1, cells)),
      SHEET_CLOSING,
    ],
  });
  return workbook([
    sheet(words.sheets.summary, [24, 40], summaryRows),
    { name: words.sheets.units, early: true, xml: () => unitSheet(source, analysis, words, spool) },
    sheet(words.sheets.statistics, [18, 36], statisticsRows),
    sheet(words.sheets.bins, [14, 10, 10], binRows),
  ]);
}

/** A row a record, and a column for each test and each repeat of it. */
function unitSheet({ reader, lot }: LotSource, analysis: Analysis, words: Words, spool: string): Chunks {
  const { serial, site, started, seconds, retest, verdict, bin, softBin, grade, virtual, why } = words.columns;
  const titles = [serial, site, started, seconds, retest, verdict, bin, softBin, grade, virtual, why];
  const tests = new ByTest(() => ({ columns: [] as number[], lastRow: 0, repeat: 0 }));

  function cellsOf(unit: UnitResult, row: number): Cell[] {
    const outcome = words.verdicts[unit.verdict];
    const cells: Cell[] = [
      ...[unit.serial, unit.site, unit.started, unit.seconds, analysis.summary.isRetest(unit.serial)],
      unit.verdict === "pass" ? outcome : { value: outcome, style: "bad" },
      ...[unit.bin, unit.softBin, unit.grade, lot.virtual],
      unit.verdict === "fail" ? failureCauses(unit).join("; ") || unit.reason : unit.reason,
    ];
    for (const measurement of unit.measurements) {
      const { value } = measurement;
      const test = tests.of(measurement);
      test.repeat = test.lastRow === row ? test.repeat + 1 : 0;
      test.lastRow = row;
      let column = test.columns[test.repeat];
      if (column === undefined) {
        const name = [
          testName(measurement),
          test.repeat > 0 && `#${test.repeat + 1}`,
          measurement.unit && `(${measurement.unit})`,
        ];
        column = titles.push(name.filter(Boolean).join(" ")) - 1;
        test.columns.push(column);
      }
      cells[column] = value !== null && isFailure(measurement) ? { value, style: "bad" } : value;
    }
    return cells;
  }

  async function* rows() {
    let row = 1;
    for await (const unit of reader.units(lot.name)) {
      yield rowXml(++row, cellsOf(unit, row));
      analysis.add(unit);
    }
    yield SHEET_CLOSING;
  }

  const widths = () =>
    titles.map((title, at) => (at === 0 || title === started || title === why ? 25 : Math.max(12, title.length + 2)));
  return headFirst(rows(), () => sheetOpening(widths()) + rowXml(1, titles.map(heading)), spool);
}

function summaryRows(subject: Subject): Cell[][] {
  const { words, lot } = subject;
  const { verdict, lines } = decision(subject);
  const { records, retests, verdicts, firstPass, final } = subject.analysis.summary.toJSON();
  return [
    [lot.virtual ? { value: words.virtual, style: "bad" } : heading(words.title(lot.board, lot.name))],
    [heading(verdict)],
    ...lines.map((line) => [line]),
    [],
    ...lotFacts(subject),
    [],
    [words.yield.records, records],
    ...Object.entries(verdicts).map(([name, count]) => [words.verdicts[name as keyof typeof verdicts], count]),
    [words.yield.retests, retests],
    [words.yield.firstPass, firstPass.fraction],
    [words.yield.final, final.fraction],
  ];
}

function statisticsRows(subject: Subject): Cell[][] {
  const { test, parameter, unit, min, typ, max, lowest, mean, highest, sd, failed, virtual } = subject.words.columns;
  const titles = [test, parameter, unit, min, typ, max, "n", lowest, mean, highest, sd, "U", failed];
  return [
    [...titles, "Cp", "Cpk", "Pp", "Ppk", virtual].map(heading),
    ...subject.tests.map((test) => {
      const { n, mean, sd, cp, cpk, pp, ppk } = capabilityOf(test);
      const [lowest, highest] = rangeOf(test.values) ?? [];
      const typical = test.temperature === ROOM_TEMPERATURE ? limitOf(subject, test.symbol)?.typ : null;
      return [
        ...[testName(test), parameterName(subject, test.symbol), test.unit, test.min, typical, test.max],
        ...[
          n,
          lowest,
          mean,
          highest,
          sd,
          test.largestUncertainty,
          test.failures,
          cp,
          cpk,
          pp,
          ppk,
          subject.lot.virtual,
        ],
      ];
    }),
  ];
}

function binRows({ analysis, lot, words: { columns } }: Subject): Cell[][] {
  const { bins, softBins, grades } = analysis.summary.toJSON();
  const rows = [
    ...bins.map(({ bin, count }) => [columns.bin, bin, count]),
    ...softBins.map(({ bin, count }) => [columns.softBin, bin, count]),
    ...grades.map(({ grade, count }) => [columns.grade, grade, count]),
    ...[...analysis.sites].map(([site, { records }]) => [columns.site, site, records]),
  ];
  return [[null, null, heading(columns.count), heading(columns.virtual)], ...rows.map((row) => [...row, lot.virtual])];
}
