import { expect, test } from "vitest";
import { Keystrokes } from "../../src/operator/browser/keystrokes.js";

/** Each key is its code, with `+` for Shift, and its character unless an input method took it. */
function struck(keys, milliseconds) {
  const keystrokes = new Keystrokes();
  keystrokes.add({ code: "KeyX", key: "x", shiftKey: false, timeStamp: -2000 });
  for (const [index, [code, key = "Process"]] of keys.entries())
    keystrokes.add({ code: code.replace("+", ""), key, shiftKey: code[0] === "+", timeStamp: index * milliseconds });
  return keystrokes.intercepted({
    code: "Enter",
    key: "Process",
    shiftKey: false,
    timeStamp: keys.length * milliseconds,
  });
}

const PINYIN = [["+ShiftLeft", "Shift"], ["+KeyS"], ["KeyN"], ["Minus"], ["Digit1"], ["Digit7", "7"], ["+Digit3"]];

test("a scan that an input method took is read from the keys", () => {
  expect(struck(PINYIN, 5)).toBe("Sn-17#");
});

test("a person's pinyin, an untouched scan and a scan with an unknown key are left to the box", () => {
  expect(struck(PINYIN, 90)).toBeUndefined();
  expect(
    struck(
      [..."1234"].map((digit) => [`Digit${digit}`, digit]),
      5,
    ),
  ).toBeUndefined();
  expect(struck([...PINYIN, ["Backspace"]], 5)).toBeUndefined();
});
