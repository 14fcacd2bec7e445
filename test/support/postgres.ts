import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import pg from "pg";
import { removeFolder, temporaryFolder } from "./temporary.js";

const DEBIAN = "/usr/lib/postgresql";
const PASSWORD = "s3cret/p@ss";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export async function query(url, sql, values = []) {
  const client = new pg.Client(url);
  client.on("error", () => {});
  await client.connect();
  return (await client.query(sql, values).finally(() => client.end())).rows;
}

/** Debian's PostgreSQL in a folder of its own, on a free loopback port. */
export async function startPostgres() {
  const bin = join(DEBIAN, `${Math.max(...readdirSync(DEBIAN).map(Number))}`, "bin");
  const folder = temporaryFolder();
  const [data, passwordFile] = [join(folder, "data"), join(folder, "password")];
  // PostgreSQL will not run as root.
  const id = (flag) => Number(execFileSync("id", [flag, "postgres"]));
  const user = process.getuid() === 0 ? { uid: id("-u"), gid: id("-g") } : null;
  const options = { cwd: folder, ...user };
  writeFileSync(passwordFile, PASSWORD);
  if (user) for (const path of [folder, passwordFile]) chownSync(path, user.uid, user.gid);
  const cluster = ["-U", "line", "-A", "scram-sha-256", "--pwfile", passwordFile, "-E", "UTF8", "--locale=C", "-N"];
  await promisify(execFile)(join(bin, "initdb"), ["-D", data, ...cluster], options);

  const port = await freePort();
  const url = (database) => `postgres://line:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}/${database}`;
  const answers = () => query(url("postgres"), "SELECT 1").catch(() => false);
  let server = null;
  let databases = 0;

  async function start() {
    const settings = ["-D", data, "-p", `${port}`, "-h", "127.0.0.1", "-k", ""];
    server = spawn(join(bin, "postgres"), settings, { ...options, stdio: "ignore" });
    while (!(await answers())) {
      if (server.exitCode !== null) throw new Error("PostgreSQL did not start.");
      await setTimeout(50);
    }
  }

  /** Stops with no checkpoint and no goodbye, so the next start is a crash recovery. */
  async function crash() {
    if (server.kill("SIGQUIT")) await once(server, "exit");
  }

  await start();
  return {
    start,
    crash,
    async newDatabase() {
      const name = `plant${++databases}`;
      await query(url("postgres"), `CREATE DATABASE ${name}`);
      return url(name);
    },
    async remove() {
      await crash();
      removeFolder(folder);
    },
  };
}
