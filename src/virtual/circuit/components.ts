import type { Board, Filter } from "../../../boards/board.js";
import type { Random } from "../random.js";

/** A 103AT thermistor. */
const NTC = { ohms: 10e3, beta: 3435, kelvin: 298.15 };

/** One board's resistors and capacitors, each somewhere within its tolerance. */
export function withTolerances({ parts }: Board, random: Random) {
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
    chargePullDown: ohms(parts.chargePullDown ?? Number.POSITIVE_INFINITY),
    ntcReference: ohms(parts.ntcReference ?? 0),
  };
}

export function thermistor(celsius: number): number {
  return NTC.ohms * Math.exp(NTC.beta * (1 / (celsius + 273.15) - 1 / NTC.kelvin));
}
