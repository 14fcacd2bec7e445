import { onTestFinished } from "vitest";
import { serveOnTcp } from "../../../src/virtual/instruments/tcp-server.js";
import { Random } from "../../../src/virtual/random.js";
import { runInRealTime } from "../../../src/virtual/real-time.js";
import { Simulation } from "../../../src/virtual/simulation.js";

/** Serves the device that `build` makes on a loopback port, in real time, until the test ends. */
export async function served(build) {
  const simulation = new Simulation();
  const pace = runInRealTime(simulation);
  const server = await serveOnTcp(build({ simulation, random: new Random(1) }), pace.catchUp);
  onTestFinished(async () => {
    pace.stop();
    await server.close();
  });
  return server;
}
