import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { packagePath } from "../../common/package.js";
import { generatedFiles } from "./files.js";

const read = (...path) => readFileSync(packagePath(...path), "utf8").replaceAll("\r\n", "\n");
const published = (kind) => z.fromJSONSchema(JSON.parse(read("schemas", `${kind}.json`)));

test.each(Object.entries(generatedFiles()))("%s is current; if not, run `npm run generate`", (path, text) => {
  expect(read(path)).toBe(text);
});

test("every shipped file that names a schema meets it", () => {
  const named = ["boards/library/chips", "boards/library/boards", "examples"].flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true })
      .filter((file) => file.endsWith(".yaml"))
      .map((file) => [file, read(folder, file)])
      .map(([file, text]) => ({ file, text, kind: /\$schema=.*schemas\/(\w+)\.json/.exec(text)?.[1] }))
      .filter(({ kind }) => kind),
  );
  expect(named.length).toBeGreaterThan(18);
  for (const { file, text, kind } of named) expect(published(kind).safeParse(parse(text)).error, file).toBeUndefined();
});

test("the chip schema refuses a misspelt key and a missing one", () => {
  const { rest, ...chip } = parse(read("examples/my-chip.yaml"));
  const accepts = (file) => published("chip").safeParse(file).success;
  expect([{ ...chip, rest }, { ...chip, rest, rests: rest }, chip].map(accepts)).toEqual([true, false, false]);
});
