import type { Board, Filter, Gate } from "../../../boards/board.js";
import type { Pins } from "../chips/blocks.js";
import { Chip } from "../chips/chip.js";
import { Die } from "../chips/die.js";
import { ANALOG_FIGURES } from "../mcu/analog-figures.js";
import type { Part } from "../parts/part.js";
import type { Random } from "../random.js";
import { Feed } from "./feed.js";
import { gateDrive, startsFromZero } from "./gates.js";
import type { Instant } from "./instant.js";
import { type Conduction, PowerSwitch, type Pulse } from "./power-switch.js";
import { Wave } from "./wave.js";

const OPEN = Number.POSITIVE_INFINITY;
/** What discharges a supply capacitor when the chip itself draws next to nothing. */
const LEAST_DRAIN = 50e-9;
const TRANSISTOR_THRESHOLD = 1;
/** A 103AT thermistor. */
const NTC = { ohms: 10e3, beta: 3435, kelvin: 298.15 };
/** A change of current that is worth solving the circuit again for. */
const NOTICEABLE_AMPS = 5e-9;

/** What the fixture puts on a board's terminals. A tap that is not connected is undefined. */
export interface Harness extends Record<"sense" | "pack" | Gate, Feed> {
  taps: readonly (Wave | undefined)[];
  vcc: Wave | undefined;
  /** From the board's ground to the return: 0, the ammeter's shunt, or infinity. */
  groundOhms: number;
  /** From the sense terminal to the board's ground. `sense` includes it. */
  tieSiemens: number;
  driven: { sense: boolean; pack: boolean };
  pulse: Pulse | undefined;
  ntcOhms: number;
  straps: { charge: boolean; discharge: boolean; cells: boolean };
}

function withTolerances({ parts }: Board, random: Random) {
  const off = (nominal: number, tolerance: number) => nominal * (1 + random.between(-tolerance, tolerance));
  const ohms = (nominal: number) => off(nominal, parts.tolerance.resistors);
  const farads = (nominal: number) => off(nominal, parts.tolerance.capacitors);
  const filter = ({ resistor, capacitor }: Filter) => ({ ohms: ohms(resistor), farads: farads(capacitor) });
  return {
    cellFilters: Array.from({ length: 5 }, () => filter(parts.cellFilter)),
    stackFilter: filter(parts.supplyFilter ?? { resistor: 0, capacitor: 0 }),
    senseOhms: ohms(parts.senseResistor),
    loadOhms: ohms(parts.loadResistor),
    gateFarads: farads(parts.gateCapacitance),
    chargePullDown: ohms(parts.chargePullDown ?? OPEN),
    ntcReference: ohms(parts.ntcReference ?? 0),
  };
}

/** A part on its board: the chip, its filters and resistors, and any MOSFETs. Voltages are against its ground. */
export class TestBoard {
  readonly die: Die;
  readonly terminals = { sense: Wave.ZERO, pack: Wave.ZERO, charge: Wave.ZERO, discharge: Wave.ZERO };
  readonly mosfets = new PowerSwitch();
  supply = Wave.ZERO;
  #cells: Wave[];
  readonly #chip: Chip;
  readonly #parts: ReturnType<typeof withTolerances>;
  readonly #stacked: boolean;
  /** Beside the chip's own supply current: what its pins take from the supply, and what they pass to ground. */
  #pinAmps = { supply: 0, ground: 0 };
  #chipAmps = 0;

  constructor(
    private readonly board: Board,
    part: Part,
    random: Random,
  ) {
    this.die = new Die(board, part);
    this.#chip = new Chip({ die: this.die, random: random.fork() });
    this.#parts = withTolerances(board, random);
    this.#cells = Array.from({ length: board.cells }, () => Wave.ZERO);
    this.#stacked = board.cells > 1;
  }

  /** What leaves by the ground terminal, the supply capacitor's charging current included. */
  groundAmps(now: number): number {
    return this.#chipAmps + this.#pinAmps.ground + this.#supplyFilter.farads * this.supply.slopeAt(now);
  }

  /** Solves the board, lets the chip react, and returns what its pins see. */
  solve(instant: Instant, harness: Harness): Pins {
    const { board, die, terminals } = this;
    this.#powerPins(instant, harness);
    const amps = { supply: 0, ground: 0 };
    const { pull } = this.#chip.decision;
    const pullOhms = pull ? die.value(pull === "up" ? "pullUp" : "pullDown") : OPEN;
    const pullsTo = pull === "up" ? this.supply : Wave.ZERO;

    // The chip's pull-up or pull-down is on its load pin if it has one, and otherwise on its sense pin.
    const pulled = this.#stacked || board.access === "terminals" ? "pack" : "sense";
    const seriesOhms = this.#stacked ? this.#parts.loadOhms : this.#parts.senseOhms;
    const feed = (terminal: "sense" | "pack") =>
      terminal === pulled ? harness[terminal].through(seriesOhms + pullOhms, pullsTo) : harness[terminal];
    const pulledPin = () => {
      const share = seriesOhms / (seriesOhms + pullOhms);
      return terminals[pulled].scaled(1 - share).plus(pullsTo, share);
    };

    terminals.sense = feed("sense").volts;
    if (board.access === "gates") terminals.pack = feed("pack").volts;
    else {
      const gates = this.#conduction(instant, pulled === "sense" ? pulledPin() : undefined);
      const mosfets = board.finished ? die.ohms.mosfets : die.value("onResistance", instant.celsius);
      this.mosfets.solve(instant.now, feed("pack"), harness.pulse, gates, { mosfets, shunt: die.ohms.shunt });
      terminals.pack = this.mosfets.volts;
      amps.ground += this.mosfets.amps.final - this.mosfets.pulseAmps;
    }
    const load = pulledPin();
    const onShunt = board.finished ? this.mosfets.amps.scaled(die.ohms.shunt) : terminals.sense;
    const sense = this.#stacked ? onShunt : load;

    const intoPin = (terminals[pulled].at(instant.now) - pullsTo.at(instant.now)) / (seriesOhms + pullOhms);
    if (pull === "up") amps.supply -= (terminals[pulled].final - pullsTo.final) / (seriesOhms + pullOhms);
    else amps.ground += intoPin;
    amps.ground += terminals.sense.final * harness.tieSiemens;
    if (board.mosfets === "external") this.#gatePins(instant, harness, sense, amps);

    const moved = Math.abs(amps.supply - this.#pinAmps.supply) > NOTICEABLE_AMPS;
    instant.unsettled ||=
      moved || (harness.groundOhms > 0 && Math.abs(amps.ground - this.#pinAmps.ground) > NOTICEABLE_AMPS);
    this.#pinAmps = amps;

    const pins: Pins = {
      instant,
      supply: this.supply,
      cells: this.#cells,
      sense,
      senseDriven: harness.driven[pulled],
      load,
      amps: this.mosfets.amps,
      ntcRatio: (board.finished ? thermistor(instant.celsius) : harness.ntcOhms) / this.#parts.ntcReference,
      openTaps: this.#cells.map((_, tap) => !harness.taps[tap]),
      straps: {
        charge: harness.straps.charge && board.straps.charge !== undefined,
        discharge: harness.straps.discharge && board.straps.discharge !== undefined,
        unusedCell: harness.straps.cells ? board.straps.cells?.unusedCell : undefined,
      },
    };
    this.#chip.update(pins);
    return pins;
  }

  get #supplyFilter(): { ohms: number; farads: number } {
    return (this.#stacked ? undefined : this.#parts.cellFilters[0]) ?? this.#parts.stackFilter;
  }

  #powerPins({ now, celsius }: Instant, { taps, vcc, groundOhms }: Harness): void {
    const grounded = groundOhms < OPEN;
    const source = grounded ? (this.#stacked ? vcc : taps[0]) : undefined;
    const { ohms, farads } = this.#supplyFilter;
    this.#chipAmps = this.#chip.supplyAmps((source?.final ?? this.supply.at(now)) / this.board.cells, celsius);
    const drawn = this.#chipAmps + this.#pinAmps.supply;
    const lift = grounded ? groundOhms * (this.#chipAmps + this.#pinAmps.ground) : 0;
    this.supply = source
      ? this.supply.following(source.scaled(1, -lift - ohms * drawn), (ohms + groundOhms) * farads, now)
      : this.supply.following(Wave.ZERO, (farads * this.board.rest) / Math.max(drawn, LEAST_DRAIN), now);

    this.#cells = this.#cells.map((cell, index) => {
      if (!this.#stacked) return this.supply;
      const [top, bottom] = [taps[index], index === 0 ? Wave.steady(lift) : taps[index - 1]];
      const filter = this.#parts.cellFilters[index];
      // With a wire open, its capacitor holds the cell's voltage.
      if (!grounded || !top || !bottom || !filter) return Wave.steady(cell.at(now));
      return cell.following(top.plus(bottom, -1), filter.ohms * filter.farads, now);
    });
  }

  /** `sensePin` is undefined where the pack terminal itself sets it. */
  #conduction(instant: Instant, sensePin: Wave | undefined): Conduction {
    const { die, supply } = this;
    const { charge, discharge } = this.#chip.decision;
    if (die.has("shorted-mosfet")) return { charge: true, discharge: true, chargesFrom: OPEN };
    if (die.has("open-mosfet")) return { charge: false, discharge: false, chargesFrom: OPEN };
    if (this.#stacked) {
      return { charge: instant.above(this.terminals.charge, TRANSISTOR_THRESHOLD), discharge, chargesFrom: OPEN };
    }
    if (this.#chip.powered) return { charge, discharge, chargesFrom: OPEN };
    if (sensePin) return { charge: startsFromZero(die, instant, supply, sensePin), discharge, chargesFrom: OPEN };
    return { charge, discharge, chargesFrom: Math.max(0, die.value("zeroVoltCharger") - supply.final) };
  }

  #gatePins(instant: Instant, harness: Harness, sense: Wave, amps: { supply: number; ground: number }): void {
    const farads = this.#parts.gateFarads + (this.board.finished ? 0 : ANALOG_FIGURES.inputFarads);
    for (const gate of ["charge", "discharge"] as const) {
      const drive = gateDrive(gate, this.die, this.#chip, instant, this.supply, sense);
      const pullDown = gate === "charge" ? this.#parts.chargePullDown : OPEN;
      const node = harness[gate].joined(Feed.OPEN.through(pullDown)).through(drive.ohms, drive.volts);
      const { volts } = node;
      this.terminals[gate] = this.terminals[gate].following(volts, farads / node.siemens, instant.now);
      const outOfPin = (drive.volts.final - volts.final) / drive.ohms;
      if (drive.high) amps.supply += outOfPin;
      else amps.ground -= outOfPin;
      amps.ground += volts.final / pullDown;
    }
    // A finished stack's charge MOSFET follows the gate, so its turning must wake the circuit.
    if (this.board.finished && this.#stacked) instant.above(this.terminals.charge, TRANSISTOR_THRESHOLD);
  }
}

function thermistor(celsius: number): number {
  return NTC.ohms * Math.exp(NTC.beta * (1 / (celsius + 273.15) - 1 / NTC.kelvin));
}
