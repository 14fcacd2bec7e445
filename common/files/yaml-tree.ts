import { Composer, type CST, isAlias, isMap, isNode, isScalar, isSeq, Lexer, LineCounter, Parser } from "yaml";
import { quoted } from "../text.js";
import type { Expectation } from "./expectation.js";
import { badFile } from "./file-error.js";

const MAX_DEPTH = 64;
/** Counted with aliases expanded, which a few lines can make billions. */
const MAX_ALIASED_VALUES = 100_000;
const TOO_DEEP = `nested more than ${MAX_DEPTH} levels deep`;

/** A document's value, with the line on which each part of it starts. */
export interface Located {
  value: unknown;
  line: number;
  children?: Map<PropertyKey, Located>;
}

/** Stops at the limit of nesting, before anything recurses that far. */
function* tokens(path: string, source: string, lines: LineCounter): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(source)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > MAX_DEPTH + 2) throw badFile(path, lines.linePos(parser.offset).line, TOO_DEEP);
  }
  yield* parser.end();
}

/** Causes that are hard to see, and that the parser reports only by their effects. */
const HINTS: [RegExp, string][] = [
  [/^ *\t[\w\s-]*:/, "indent with spaces, not tabs"],
  [/[\u00a0\u3000]/, "the line has a non-breaking or full-width space"],
  [/：/, "the line has a full-width colon"],
  [/^\s*\/\//, "a comment starts with #"],
];

function syntaxProblem(line: string, message: string): string {
  const hint = HINTS.find(([pattern]) => pattern.test(line))?.[1];
  return `not valid YAML or JSON at ${quoted(line.trim())}: ${hint ?? message}`;
}

/** Parses YAML, and so JSON, spelling keys and words as `expectation` has them. */
export function parseTree(path: string, source: string, expectation: Expectation): Located {
  const lines = new LineCounter();
  const lineAt = (offset: number) => lines.linePos(offset).line;
  const lineOf = (node: unknown, otherwise: number) => (isNode(node) && node.range ? lineAt(node.range[0]) : otherwise);
  const composer = new Composer({ uniqueKeys: false, schema: "core", resolveKnownTags: false });
  const [document, second] = composer.compose(tokens(path, source, lines));
  if (!document?.contents) throw badFile(path, null, "the file is empty");
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) {
    const line = lineAt(problem.pos[0]);
    throw badFile(path, line, syntaxProblem(source.split("\n")[line - 1] ?? "", problem.message));
  }
  if (second && !(isScalar(second.contents) && second.contents.value === null)) {
    throw badFile(path, lineAt(second.range[0]), "a second document starts here; a file holds one");
  }

  const anchors = new Map<string, unknown>();
  let aliasedValues = 0;

  function read(node: unknown, expected: Expectation, line: number, depth: number, aliased: boolean): Located {
    if (depth > MAX_DEPTH) throw badFile(path, line, TOO_DEEP);
    if (aliased && ++aliasedValues > MAX_ALIASED_VALUES) {
      throw badFile(path, line, `aliases expand to more than ${MAX_ALIASED_VALUES} values`);
    }
    if (isAlias(node)) {
      if (!anchors.has(node.source)) throw badFile(path, line, `the alias *${node.source} has no anchor above it`);
      return read(anchors.get(node.source), expected, line, depth, true);
    }
    if (!aliased && isNode(node) && node.anchor) anchors.set(node.anchor, node);
    const children = new Map<PropertyKey, Located>();
    if (isSeq(node)) {
      for (const [index, item] of node.items.entries()) {
        children.set(index, read(item, expected.item(index), lineOf(item, line), depth + 1, aliased));
      }
      return { value: [...children.values()].map((child) => child.value), line, children };
    }
    if (isMap(node)) {
      for (const { key, value } of node.items) {
        const keyLine = lineOf(key, line);
        if (!isScalar(key) || key.value === "__proto__") throw badFile(path, keyLine, "expected a name as the key");
        const name = expected.key(key.source ?? String(key.value));
        const first = children.get(name);
        if (first) throw badFile(path, keyLine, `${quoted(name)} is given twice, first on line ${first.line}`);
        children.set(name, read(value, expected.field(name), keyLine, depth + 1, aliased));
      }
      return { value: Object.fromEntries([...children].map(([key, child]) => [key, child.value])), line, children };
    }
    return { value: isScalar(node) ? expected.scalar(node.value, node.source ?? String(node.value)) : null, line };
  }

  return read(document.contents, expectation, lineOf(document.contents, 1), 0, false);
}
