// Stations store and sync at once while the database crashes and their syncs are killed. Usage: [STATIONS] [CRASHES]
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { openReader } from "../../src/store/reader.js";
import { openStore } from "../../src/store/store.js";
import { CLI_FROM_SOURCE } from "../support/node-arguments.js";
import { query, startPostgres } from "../support/postgres.js";
import { aFullRecord, aSetup, collect } from "../support/records.js";
import { removeFolder, temporaryFolder } from "../support/temporary.js";

const [stationCount = 20, crashes = 5] = process.argv.slice(2).map(Number);
const folder = temporaryFolder();
const postgres = await startPostgres();
const url = await postgres.newDatabase();
const made = new Map();
let kills = 0;

function startSync(station) {
  const args = ["sync", "--to", url, "--store", station.path, "--follow", "--interval", "0.1"];
  station.sync = spawn(process.execPath, [...CLI_FROM_SOURCE, ...args]);
  station.sending = false;
  station.sync.stderr.on("data", (text) => {
    station.sending ||= `${text}`.includes("Sent");
  });
}

async function killSync({ sync }) {
  if (sync.kill("SIGKILL")) await once(sync, "close");
}

async function until(condition) {
  for (const deadline = Date.now() + 180_000; !(await condition()); await setTimeout(100)) {
    assert(Date.now() < deadline, "The stations did not catch up.");
    assert(
      stations.every(({ sync }) => sync.exitCode === null),
      "A sync gave up.",
    );
  }
}

const stations = Array.from({ length: stationCount }, (_, index) => {
  const path = join(folder, `${index}.db`);
  return { path, store: openStore(path), setup: aSetup({ station: `line-${index}` }) };
});
const line = setInterval(() => {
  for (const { store, setup } of stations) {
    const record = aFullRecord({ lot: `L${made.size % 3}`, serial: `U${made.size}`, setup });
    store.save(record);
    made.set(record.id, record.lot);
  }
}, 10 * stationCount);

try {
  stations.forEach(startSync);
  for (let crash = 0; crash < crashes; crash++) {
    await until(() => stations.every(({ sending }) => sending));
    await setTimeout(Math.random() * 500);
    await postgres.crash();
    await postgres.start();
    for (const station of stations.filter((_, index) => (index + crash) % 3 === 0)) {
      await setTimeout(Math.random() * 300);
      await killSync(station);
      startSync(station);
      kills++;
    }
  }
  clearInterval(line);
  await until(async () => (await query(url, "SELECT count(*) FROM tripbench.units"))[0].count >= made.size);

  const plant = await openReader(url);
  const arrived = [];
  for (const lot of await plant.lots()) {
    const units = await collect(plant.units(lot.name));
    assert.equal(units.length, lot.units);
    arrived.push(...units.map(({ id }) => [id, lot.name]));
  }
  assert.deepEqual(arrived.sort(), [...made].sort());
  for (const { path } of stations) {
    const local = await openReader(path);
    for (const lot of await local.lots()) {
      for await (const { id } of local.units(lot.name)) assert.deepEqual(await plant.unit(id), await local.unit(id));
    }
    await local.close();
  }
  await plant.close();
  console.log(`${stationCount} stations, ${crashes} database crashes, ${kills} syncs killed:`);
  console.log(`all ${made.size} units arrived once and whole.`);
} finally {
  clearInterval(line);
  await Promise.all(stations.map(killSync));
  for (const { store } of stations) store.close();
  await postgres.remove();
  removeFolder(folder);
}
