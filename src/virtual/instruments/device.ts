import type { VirtualDevice } from "../ports.js";
import type { Simulation } from "../simulation.js";

/** Work that takes simulated time: it yields the seconds to wait. */
export type Work<T> = Generator<number, T, void>;

export interface Firmware {
  /** What ends a message: a terminator, or seconds of silence. */
  endOfMessage: RegExp | number;
  /** Handles one message, and gives the reply with its terminator. */
  handle(message: string, arrivedAt: number): Work<string | undefined>;
}

const SERIAL_LATENCY = 0.001;
const BITS_A_BYTE = 11;
const INPUT_BUFFER = 4096;

/** One direction of a link. */
function line(simulation: Simulation, baudRate: number | undefined) {
  let freeAt = 0;
  return (bytes: string, deliver: () => void) => {
    if (!baudRate) return deliver();
    freeAt = Math.max(freeAt, simulation.now) + (bytes.length * BITS_A_BYTE) / baudRate;
    simulation.at(freeAt + SERIAL_LATENCY, deliver);
  };
}

/** A device that handles one message at a time, in order of arrival, whichever client sent it. A serial link has a `baudRate`. */
export function messageDevice(simulation: Simulation, firmware: Firmware, baudRate?: number): VirtualDevice {
  const { endOfMessage } = firmware;
  const inbound = line(simulation, baudRate);
  const outbound = line(simulation, baudRate);
  const queue: Work<void>[] = [];

  function advance(): void {
    for (let work = queue[0]; work; work = queue[0]) {
      const step = work.next();
      if (!step.done) return void simulation.after(step.value, advance);
      queue.shift();
    }
  }

  return {
    connect(client) {
      let input = "";
      let open = true;
      let cancelSilence = () => {};

      function* answer(message: string, arrivedAt: number): Work<void> {
        const reply = yield* firmware.handle(message, arrivedAt);
        if (reply !== undefined) outbound(reply, () => open && client.send(Buffer.from(reply, "latin1")));
      }

      function accept(message: string): void {
        if (message !== "" && queue.push(answer(message, simulation.now)) === 1) advance();
      }

      function hear(bytes: string): void {
        input = input.slice(-INPUT_BUFFER) + bytes;
        if (typeof endOfMessage === "number") {
          cancelSilence();
          cancelSilence = simulation.after(endOfMessage, () => {
            accept(input);
            input = "";
          });
          return;
        }
        const messages = input.split(endOfMessage);
        input = messages.pop() ?? "";
        for (const message of messages) accept(message);
      }

      return {
        receive(chunk) {
          const bytes = Buffer.from(chunk).toString("latin1");
          inbound(bytes, () => hear(bytes));
        },
        close() {
          open = false;
        },
      };
    },
  };
}
