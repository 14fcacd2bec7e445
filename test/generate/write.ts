import { writeFileSync } from "node:fs";
import { packagePath } from "../../common/package.js";
import { generatedFiles } from "./files.js";

for (const [path, text] of Object.entries(generatedFiles())) {
  writeFileSync(packagePath(path), text);
  console.log(`wrote ${path}`);
}
