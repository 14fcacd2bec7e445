import type { Fixture } from "../../../instruments/fixture/fixture.js";
import type { Adc } from "../../../instruments/fixture/wiring.js";
import { type SiteCalibration, UNCORRECTED } from "../../../procedures/bench/rig.js";
import type { InstrumentWatch } from "./instrument-watch.js";

/**
 * A fixture as procedures see it. Its ADC reads true volts, and while it has a board connected, the loss of any
 * watched instrument is one of its faults.
 */
export function siteFixture(fixture: Fixture, calibration: SiteCalibration, watches: InstrumentWatch[]): Fixture {
  const listeners = new Set<(error: Error) => void>();
  const alarm = (error: Error) => {
    for (const listener of [...listeners]) listener(error);
  };
  const disarm = () => {
    for (const watch of watches) watch.disarm(alarm);
  };
  const corrected = (adc: Adc, volts: number) => {
    const { gain, offset } = calibration.corrections[adc] ?? UNCORRECTED;
    return gain * volts + offset;
  };
  return {
    get identity() {
      return fixture.identity;
    },
    setRelays(closed) {
      const relays = [...closed];
      if (relays.some((relay) => relay.startsWith("tap"))) for (const watch of watches) watch.arm(alarm);
      return fixture.setRelays(relays);
    },
    apply: (change) => fixture.apply(change),
    pulse: (change, width) => fixture.pulse(change, width),
    ramp: (to, duration) => fixture.ramp(to, duration),
    async fire(width, options) {
      const fired = await fixture.fire(width, options);
      const adc = options?.sample?.adc;
      return adc && fired.volts !== null ? { ...fired, volts: corrected(adc, fired.volts) } : fired;
    },
    readAdc: async (adc, samples) => corrected(adc, await fixture.readAdc(adc, samples)),
    levels: () => fixture.levels(),
    onEdge: (listener) => fixture.onEdge(listener),
    onStartInput: (listener) => fixture.onStartInput(listener),
    onFault(listener) {
      const forget = fixture.onFault(listener);
      listeners.add(listener);
      return () => {
        forget();
        listeners.delete(listener);
      };
    },
    reset() {
      disarm();
      return fixture.reset();
    },
    close() {
      disarm();
      return fixture.close();
    },
  };
}
