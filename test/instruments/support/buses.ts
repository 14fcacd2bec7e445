/** Front ends that put a virtual instrument on a bus where it talks only when asked. */

import { encode, frame, recordReader } from "../../../instruments/transports/rpc.js";

const ACCEPTED = [1, 0, 0, 0, 0];

export const rpcReply = (id, ...results) => frame(encode(id, ...ACCEPTED, ...results));

/** `serve(client)` gives one connection's handler, which takes `{ id, procedure, parameters, reply }`. */
function rpcDevice(serve) {
  return {
    connect(client) {
      const handle = serve(client);
      const receive = recordReader((call) => {
        const [id, , , , , procedure] = Array.from({ length: 6 }, () => call.word());
        for (const _ of ["credentials", "verifier"]) {
          call.word();
          call.bytes();
        }
        handle({ id, procedure, parameters: call, reply: (...results) => client.send(rpcReply(id, ...results)) });
      });
      return { receive, close() {} };
    },
  };
}

export const portMapper = (port) => rpcDevice(() => (call) => call.reply(port));

/** Holds an instrument's replies until they are asked for. */
function talker(simulation, device) {
  let output = Buffer.alloc(0);
  let waiting = null;
  const connection = device.connect({
    send(bytes) {
      output = Buffer.concat([output, bytes]);
      waiting?.();
    },
    close() {},
  });
  return {
    write: (bytes) => connection.receive(bytes),
    /** Calls `done` with up to `most` bytes and whether they end the message, or with nothing after `seconds`. */
    read(seconds, most, done) {
      const finish = () => {
        cancel();
        waiting = null;
        const bytes = output.subarray(0, most);
        output = output.subarray(most);
        done(bytes, output.length === 0);
      };
      const cancel = simulation.after(seconds, finish);
      waiting = finish;
      if (output.length > 0) finish();
    },
  };
}

/** `intercept(call, client)` may take a call by returning true. Messages are at most `mostBytes` long, both ways. */
export function vxi11Device(simulation, device, { intercept = () => false, mostBytes = 1024 } = {}) {
  return rpcDevice((client) => {
    const instrument = talker(simulation, device);
    return (call) => {
      if (intercept(call, client)) return;
      const { procedure, parameters, reply } = call;
      const words = (count) => Array.from({ length: count }, () => parameters.word());
      if (procedure === 10) return reply(0, 7, 0, mostBytes);
      if (procedure === 11) {
        words(4);
        const data = parameters.bytes();
        instrument.write(data);
        return reply(0, data.length);
      }
      if (procedure !== 12) return reply(0);
      const [, size, milliseconds] = words(3);
      instrument.read(milliseconds / 1000, Math.min(size, mostBytes), (bytes, end) =>
        bytes.length > 0 ? reply(0, end ? 4 : 1, bytes) : reply(15, 0, bytes),
      );
    };
  });
}

/** A Prologix adapter, with `devices` by GPIB address. */
export function prologixDevice(simulation, devices) {
  const bus = new Map(Object.entries(devices).map(([address, device]) => [address, talker(simulation, device)]));
  return {
    connect(client) {
      let addressed = null;
      const commands = {
        ver: () => simulation.after(0.005, () => client.send(Buffer.from("Prologix GPIB-USB Controller 6.107\r\n"))),
        addr(address) {
          addressed = bus.get(address);
        },
        read: () => addressed?.read(3, 1024, (bytes) => bytes.length > 0 && client.send(bytes)),
      };
      return {
        receive(bytes) {
          for (const line of Buffer.from(bytes).toString("latin1").split("\n").slice(0, -1)) {
            const [, name, value] = /^\+\+(\w+) ?(.*)/.exec(line) ?? [];
            if (name) commands[name]?.(value);
            else addressed?.write(Buffer.from(`${line.replaceAll("\x1b", "")}\n`));
          }
        },
        close() {},
      };
    },
  };
}
