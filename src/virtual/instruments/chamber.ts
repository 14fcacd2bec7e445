import { clamp } from "../../../common/numbers.js";
import type { VirtualDevice, World } from "../ports.js";
import { messageDevice } from "./device.js";

const AMBIENT = 25;
/** Kelvin a second, as a small bench-top chamber manages. */
const HEATING = 2.9 / 60;
const COOLING = 1.7 / 60;
/** Time constants in seconds: the controller closing in, the air with everything off, and a board in that air. */
const CONTROL_LAG = 40;
const IDLE_LAG = 1800;
const BOARD_LAG = 60;
const STEP = 1;
const LIMITS = { low: -50, high: 140 };
const REPLY_TIME = 0.05;
const BUSY_AFTER = { query: 0.2, setting: 0.4 };

export interface VirtualChamber extends VirtualDevice {
  /** The board's true temperature, which lags the air's. */
  temperature(): number;
  running(): boolean;
}

/** An Espec chamber. It refuses a command that follows the last too closely. */
export function virtualChamber({ simulation, random: shared }: World): VirtualChamber {
  const random = shared.fork();
  const sensorError = random.between(-0.2, 0.2);
  const state = { air: AMBIENT, board: AMBIENT, time: simulation.now, setpoint: AMBIENT, mode: "STANDBY" };
  let busyUntil = 0;

  function catchUp(): void {
    for (; state.time + STEP <= simulation.now; state.time += STEP) {
      const demand = (state.setpoint - sensorError - state.air) / CONTROL_LAG;
      const controlled = clamp(demand, -COOLING, HEATING);
      state.air += STEP * (state.mode === "CONSTANT" ? controlled : (AMBIENT - state.air) / IDLE_LAG);
      state.board += (STEP * (state.air - state.board)) / BOARD_LAG;
    }
  }

  function respond(command: string): string {
    const measured = (state.air + sensorError + random.gaussian(0.03)).toFixed(1);
    const [name, value = ""] = command.replaceAll(" ", "").toUpperCase().split(",");
    switch (name) {
      case "TYPE?":
        return "T,T,S2,160.0";
      case "TEMP?":
        return [measured, ...[state.setpoint, LIMITS.high, LIMITS.low].map((celsius) => celsius.toFixed(1))].join();
      case "MON?":
        return `${measured},,${state.mode},0`;
      case "MODE?":
        return state.mode;
      case "MODE":
        if (!["CONSTANT", "STANDBY", "OFF"].includes(value)) return "NA:PARA ERR";
        state.mode = value;
        return `OK:${command}`;
      case "TEMP": {
        if (!/^S-?\d+(\.\d)?$/.test(value)) return "NA:PARA ERR";
        const celsius = Number(value.slice(1));
        if (celsius < LIMITS.low || celsius > LIMITS.high) return "NA:DATA OUT OF RANGE";
        state.setpoint = celsius;
        return `OK:${command}`;
      }
      default:
        return "NA:CMD ERR";
    }
  }

  const device = messageDevice(simulation, {
    endOfMessage: /\r\n/,
    *handle(command, arrivedAt) {
      yield REPLY_TIME;
      if (arrivedAt < busyUntil) return "NA:CHB NOT READY\r\n";
      busyUntil = arrivedAt + (command.includes("?") ? BUSY_AFTER.query : BUSY_AFTER.setting);
      catchUp();
      return `${respond(command)}\r\n`;
    },
  });
  return {
    ...device,
    running: () => state.mode === "CONSTANT",
    temperature() {
      catchUp();
      return state.board;
    },
  };
}
