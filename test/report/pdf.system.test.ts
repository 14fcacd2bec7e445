import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { aFailure, aSetup } from "../support/records.js";
import { aMixedLot, reportOn } from "./lots.js";

const pagesOf = (path) =>
  execFileSync("pdftotext", ["-layout", path, "-"], { encoding: "utf8" }).split("\f").slice(0, -1);

it.each([
  ["en", "VIRTUAL DATA", /FAIL: 61 of 68 units failed/, /End of report/],
  ["zh", "虚拟数据", /不合格：68 件中有 61 件不合格/, /报告结束/],
])("opens with the decision and marks every page as virtual, in %s", async (language, mark, decision, end) => {
  const failures = Array.from({ length: 60 }, (_, index) => aFailure({ serial: `F${index}` }));
  const path = await reportOn([...aMixedLot(), ...failures], "pdf", { language });
  const pages = pagesOf(path);
  expect(pages.length).toBeGreaterThan(2);
  for (const page of pages) expect(page).toContain(mark);
  expect([pages[0], pages.at(-1)]).toEqual([expect.stringMatching(decision), expect.stringMatching(end)]);
  expect(pages.join().match(/\bF\d+\b/g)).toHaveLength(60);
  expect(pages.join()).not.toContain("[U+");
  const fonts = execFileSync("pdffonts", [path], { encoding: "utf8" }).trim().split("\n").slice(2);
  expect(fonts).toEqual([expect.stringMatching(/WenQuanYiMicroHei .* yes yes yes/)]);
});

it("prints Chinese and symbols, and spells out what the font lacks", async () => {
  const text = pagesOf(await reportOn([aFailure({ lot: "<b>電池镕 Ω±µ 😀" })], "pdf")).join();
  expect(text.normalize("NFKC")).toContain("<b>電池镕 Ω±μ [U+1F600]");
});

it("loses nothing of a row that is longer than a page", async () => {
  const setup = aSetup();
  setup.board.readings = [{ says: "Little.", reading: `${"Much is taken. ".repeat(900)}Finis.` }];
  expect(pagesOf(await reportOn([aFailure({ setup })], "pdf")).join()).toContain("Finis.");
});
