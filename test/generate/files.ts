import { coverage } from "./coverage.js";
import { schemas } from "./schemas.js";

/** What each generated file should hold, by its path in the package. */
export function generatedFiles() {
  return { ...schemas(), "docs/coverage.md": coverage() };
}
