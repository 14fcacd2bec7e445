// A station for tests to kill: stores COUNT units, printing each id once it is saved, then waits with one more begun.
import { messageOf } from "../../common/errors.js";
import { openStore } from "../../src/store/store.js";
import { aFullRecord } from "../support/records.js";

const [path, count] = process.argv.slice(2);
const store = openStore(path);
try {
  for (let index = 0; index < Number(count); index++) {
    const record = aFullRecord({ serial: `${process.pid}-${index}` });
    store.begin(record);
    store.save(record);
    console.log(record.id);
  }
  store.begin(aFullRecord({ serial: "interrupted" }));
  console.log("waiting");
  process.stdin.resume();
} catch (error) {
  console.error(`${error.code}: ${messageOf(error)}`);
}
