import { defineConfig } from "vitest/config";

// System tests need Debian packages or take long; `test/run` installs what they need.
const system = "test/**/*.system.test.ts";

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.ts"], exclude: [system] } },
      { extends: true, test: { name: "system", include: [system] } },
    ],
  },
});
