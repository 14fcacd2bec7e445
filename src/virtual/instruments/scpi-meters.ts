import type { World } from "../ports.js";
import type { Firmware } from "./device.js";
import type { MeterInput, MeterRating, Quantity } from "./meter-input.js";
import { boolean, choice, type Handlers, nr3, numeric } from "./scpi-firmware.js";

export interface MeterTwin {
  rating: MeterRating;
  firmware(input: MeterInput, world: World): Firmware;
}

export const COMMAND_TIME = 0.002;
export const FUNCTIONS: Record<string, Quantity> = { "VOLTage[:DC]": "voltage", "CURRent[:DC]": "current" };

/** The same commands for volts and for amperes. */
export function perFunction(commands: (header: string, quantity: Quantity) => Handlers): Handlers {
  return Object.assign({}, ...Object.entries(FUNCTIONS).map(([header, quantity]) => commands(header, quantity)));
}

function rangeOf(text = "DEF"): number | "auto" {
  return /^(?:AUTO|DEF(?:AULT)?)$/i.test(text) ? "auto" : numeric(text, 0, 1000);
}

/** The `SENSe` subsystem and `READ?`, which every meter here but the Rigol has. */
export function senseCommands(input: MeterInput, format: (value: number) => string = nr3): Handlers {
  return {
    "[SENSe:]FUNCtion[:ON]": ([name]) => input.select(choice(name, FUNCTIONS)),
    *"READ?"() {
      return format(yield* input.read());
    },
    "[SENSe:]FUNCtion[:ON]?": () => (input.quantity === "voltage" ? '"VOLT"' : '"CURR"'),
    ...perFunction((header, quantity) => ({
      [`[SENSe:]${header}:RANGe[:UPPer]`]: ([upTo]) => input.setRange(quantity, numeric(upTo, 0, 1000)),
      [`[SENSe:]${header}:RANGe:AUTO`]: ([on]) => boolean(on) && input.setRange(quantity, "auto"),
      [`[SENSe:]${header}:NPLCycles`]: ([cycles]) => input.setCycles(quantity, numeric(cycles, 0, 100)),
    })),
  };
}

/** `CONF` and `MEAS?` put the integration time, autozero and input resistance back to their defaults. */
export function configureCommands(input: MeterInput, defaults: { autozero: boolean }): Handlers {
  return perFunction((header, quantity) => {
    function* configure([upTo]: string[]) {
      input.setCycles(quantity, 10);
      input.setAutozero(quantity, defaults.autozero);
      input.setHighImpedance(false);
      yield* input.select(quantity, rangeOf(upTo));
    }
    return {
      [`CONFigure:${header}`]: configure,
      *[`MEASure:${header}?`](parameters: string[]) {
        yield* configure(parameters);
        return nr3(yield* input.read());
      },
    };
  });
}

export function autozeroCommands(input: MeterInput, keyword: string): Handlers {
  return perFunction((header, quantity) => ({
    [`[SENSe:]${header}:${keyword}`]: ([on]) => input.setAutozero(quantity, boolean(on)),
  }));
}
