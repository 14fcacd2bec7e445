import { Keystrokes } from "./keystrokes.js";

/** A field that is left alone for this long gives the keyboard back, before a scan can land in it. */
const IDLE_MILLISECONDS = 10_000;

export function readScans(box: HTMLInputElement, onScan: (serial: string) => void): void {
  const keystrokes = new Keystrokes();

  function take(text: string): void {
    // Only losing the focus ends an input method's composition.
    box.blur();
    box.value = "";
    box.focus({ preventScroll: true });
    if (text.trim() !== "") onScan(text);
  }

  // On the document, since a scan's first key may be what brings the focus back.
  document.addEventListener("keydown", (event) => {
    if (!event.code.endsWith("Enter")) return keystrokes.add(event);
    const scanned = keystrokes.intercepted(event);
    if (scanned === undefined || event.target !== box) return;
    event.preventDefault();
    take(scanned);
  });
  box.form?.addEventListener("submit", (event) => {
    event.preventDefault();
    take(box.value);
  });
}

/** Keeps the keyboard on the box, yet lets people use other fields, select text and tab to buttons. */
export function holdFocus(box: HTMLInputElement): void {
  const focus = () => box.focus({ preventScroll: true });
  const inField = () => document.activeElement instanceof HTMLInputElement;
  let idle: ReturnType<typeof setTimeout> | undefined;

  for (const type of ["focusin", "input"]) {
    document.addEventListener(type, () => {
      clearTimeout(idle);
      const field = document.activeElement;
      if (field === box || !(field instanceof HTMLInputElement)) return;
      idle = setTimeout(() => {
        field.form?.reset();
        focus();
      }, IDLE_MILLISECONDS);
    });
  }
  document.addEventListener("click", () => {
    if (!inField() && !getSelection()?.toString()) focus();
  });
  document.addEventListener("keydown", ({ key, ctrlKey, metaKey, altKey }) => {
    const typed = key === "Process" || (key.length === 1 && key !== " ");
    if (typed && !(ctrlKey || metaKey || altKey || inField())) focus();
  });
  window.addEventListener("focus", () => inField() || focus());
  focus();
}
