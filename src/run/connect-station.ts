import type { Board } from "../../boards/board.js";
import { type Clock, sleep } from "../../common/clock.js";
import { messageOf, TripbenchError } from "../../common/errors.js";
import { Lock } from "../../common/lock.js";
import type { Fixture } from "../../instruments/fixture/fixture.js";
import { FIXTURE_BAUD, openFixture } from "../../instruments/fixture/open.js";
import { SENSE_DIVIDER } from "../../instruments/fixture/wiring.js";
import { loadDrivers } from "../../instruments/load-drivers.js";
import { openInstrument } from "../../instruments/open.js";
import { endpointOf } from "../../instruments/resource.js";
import type { Chamber, Instrument, Source } from "../../instruments/roles.js";
import type { Host } from "../../instruments/wire.js";
import { DacStage } from "../../procedures/bench/dac-stage.js";
import { Relays } from "../../procedures/bench/relays.js";
import { CELLS, type Rig, type SiteCalibration } from "../../procedures/bench/rig.js";
import { SupplyChannel } from "../../procedures/bench/supply-channel.js";
import { SupplyStage } from "../../procedures/bench/supply-stage.js";
import { channelsOf } from "./read-station.js";
import type { StationFile } from "./station-file.js";

/** A station's instruments, open and bound to their roles, but not yet calibrated. */
export interface Connected {
  file: StationFile;
  clock: Clock;
  instruments: ReadonlyMap<string, Instrument>;
  sites: Rig[];
  chamber?: Chamber;
  /** Outputs that were found on, and have been turned off. */
  leftOn: string[];
  /** Opens every relay and turns every source off. Resolves with what could not be confirmed. */
  close(): Promise<string[]>;
}

const CLOCK_TOLERANCE = { crystal: 100e-6, resonator: 0.005 };
const DAC_POWER = { volts: 24, amps: 1, overVolts: 25.5 };

type Channel = NonNullable<StationFile["step"]>;

export async function connectStation(file: StationFile, host: Host, board: Board): Promise<Connected> {
  if (file.kind === "bench" && file.cells.length < board.cells) {
    throw new TripbenchError(
      "usage",
      `${board.name} has ${board.cells} cells, and station ${file.name} has sources for ${file.cells.length}`,
    );
  }
  const fixtures: Fixture[] = [];
  const instruments = new Map<string, Instrument>();
  const sources = new Map<string, Source>();

  async function close(): Promise<string[]> {
    const off = [...sources].map(([name, source]) =>
      source.output(false).then(
        () => [],
        (error) => [`${name} may still be on: ${messageOf(error)}`],
      ),
    );
    await Promise.allSettled(fixtures.map((fixture) => fixture.close()));
    const unconfirmed = (await Promise.all(off)).flat();
    await Promise.allSettled([...instruments.values()].map((instrument) => instrument.close()));
    return unconfirmed;
  }

  function sourceAt({ instrument, channel }: Channel): Source {
    const source = instruments.get(instrument)?.sources[channel - 1];
    if (!source) throw new TripbenchError("bad-file", `station ${file.name}: ${instrument} has no output ${channel}`);
    return source;
  }

  try {
    // A fixture's port is locked while open, so a second process stops here, before it can touch a supply.
    for (const [index, { resource }] of file.fixtures.entries()) {
      const name = file.fixtures.length > 1 ? `fixture ${index + 1}` : "fixture";
      fixtures.push(await openFixture(host, { name, endpoint: endpointOf(resource, { baudRate: FIXTURE_BAUD }) }));
    }
    const drivers = await loadDrivers(file.drivers);
    for (const [name, options] of Object.entries(file.instruments)) {
      instruments.set(name, await openInstrument(host, { name, ...options, mains: file.mains, drivers }));
      for (const each of channelsOf(file))
        if (each.instrument === name) sources.set(`${name} output ${each.channel}`, sourceAt(each));
    }
    const leftOn: string[] = [];
    for (const [name, source] of sources) {
      if (!(await source.isOn())) continue;
      await source.output(false);
      leftOn.push(name);
    }
    const meter = instruments.get(file.meter)?.meter;
    if (!meter) throw new TripbenchError("bad-file", `station ${file.name}: ${file.meter} is no meter`);
    const chamber = file.chamber === undefined ? undefined : instruments.get(file.chamber)?.chamber;
    if (file.chamber !== undefined && !chamber)
      throw new TripbenchError("bad-file", `station ${file.name}: ${file.chamber} is no chamber`);
    refuseSharedGrounds(file, board, sourceAt);
    if (file.kind === "line" && file.power) await powerDacStages(sourceAt(file.power), host.clock);

    const dmm = { meter, lock: new Lock(), shared: fixtures.length > 1 };
    const sites = fixtures.map((fixture, index): Rig => {
      const { pulseStage = false, clock = "crystal" } = file.fixtures[index] ?? {};
      const calibration: SiteCalibration = { corrections: {}, leakage: { siemens: 0, amps: 0, uncertainty: 0 } };
      const relays = new Relays(fixture, host.clock);
      const channel = (name: string, at: Channel, ratio?: number) =>
        new SupplyChannel(name, sourceAt(at), host.clock, calibration, ratio);
      const stage =
        file.kind === "bench" && file.step
          ? new SupplyStage(
              {
                cells: file.cells.slice(0, board.cells).map((at, cell) => channel(CELLS[cell] ?? "", at)),
                spare: channel("step", file.step),
                sense: file.sense && channel("sense", file.sense, SENSE_DIVIDER),
              },
              { fixture, relays },
            )
          : new DacStage(board.cells, calibration);
      return {
        clock: host.clock,
        fixture,
        relays,
        stage,
        dmm,
        calibration,
        pulseStage,
        clockTolerance: CLOCK_TOLERANCE[clock],
      };
    });
    return { file, clock: host.clock, instruments, sites, chamber, leftOn, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function powerDacStages(source: Source, clock: Clock): Promise<void> {
  await source.set(0);
  await source.protect(DAC_POWER);
  await source.set(DAC_POWER.volts);
  await source.output(true);
  await sleep(clock, source.spec.riseTime);
  await source.checkRegulating();
}

/** Only a single cell and its step channel both stand on the return. Any other pair would short a source. */
function refuseSharedGrounds(file: StationFile, board: Board, sourceAt: (channel: Channel) => Source): void {
  const used = channelsOf(file).filter(({ path: [role] }) => (role === "power") === (file.kind === "line"));
  const grounded = ({ path: [role, cell] }: (typeof used)[number]) =>
    board.cells === 1 && (role === "step" || cell === 0);
  for (const [index, one] of used.entries()) {
    const sharesGround = (each: Channel) =>
      each.instrument === one.instrument && sourceAt(each).spec.ground === sourceAt(one).spec.ground;
    const other = used.slice(index + 1).find((each) => sharesGround(each) && !(grounded(one) && grounded(each)));
    if (!other) continue;
    const pair = `outputs ${one.channel} and ${other.channel} of ${one.instrument}`;
    throw new TripbenchError(
      "bad-file",
      `station ${file.name}: ${pair} share a ground, so they cannot be stacked or reversed; use isolated ones`,
    );
  }
}
