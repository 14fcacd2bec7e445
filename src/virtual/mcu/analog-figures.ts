/** The fixture's analog stages, rounded up from the ngspice decks in instruments/fixture/hardware/spice. */
export const ANALOG_FIGURES = {
  /** Seconds from an analog switch's control edge to 90 % of its step. */
  switchEdge: 1e-6,
  /** Seconds from a gate's crossing its threshold to the MCU's pin. */
  comparatorDelay: 0.5e-6,
  /** Volts between a comparator's rising and falling thresholds. */
  comparatorHysteresis: 2e-3,
  /** What an input stage adds to a gate pin. */
  inputFarads: 5e-12,
  /** Seconds from the pulse stage's gate to 90 % of its current, from 20 A up. Smaller currents start later. */
  pulseRise: 10e-6,
} as const;
