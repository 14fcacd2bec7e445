import { TripbenchError } from "../../common/errors.js";
import type { Driver, Query } from "../driver.js";
import { badReply } from "../scpi.js";

const CELSIUS = String.raw`-?\d{1,3}\.\d`;

/** Every command gets one line in reply, which starts with `NA:` if the chamber refuses. */
function query<T>(command: string, layout: string, meaning: (fields: string[]) => T): Query<T> {
  return {
    command,
    parse(reply) {
      if (reply.startsWith("NA:")) throw new TripbenchError("instrument", `refused: ${reply.slice(3)}`);
      const match = new RegExp(`^${layout}$`).exec(reply.replaceAll(", ", ","));
      if (!match) throw badReply(reply, "the chamber's answer");
      return meaning(match.slice(1));
    },
  };
}

const order = (name: string, value: string) => query(`${name},${value}`, `OK: ?${name},.*`, () => {});

const setpointIs = (celsius: number) =>
  query("TEMP?", `${CELSIUS},(${CELSIUS}),${CELSIUS},${CELSIUS}`, ([setpoint]) => {
    if (Number(setpoint) !== celsius) throw new TripbenchError("instrument", `the setpoint reads back as ${setpoint}`);
  });

/** The humidity field is empty or absent on a chamber that has none. */
const monitor = query("MON?", String.raw`(${CELSIUS}),(?:\d*,)?[A-Z][A-Z ]*,(\d+)`, ([celsius, alarms]) => {
  if (Number(alarms) > 0) throw new TripbenchError("instrument", "the chamber has an alarm: see its panel");
  return Number(celsius);
});

export const espec: Driver = {
  name: "espec",
  model: "Espec",
  // The reply to `TYPE?`: sensor types, controller and highest temperature.
  identity: /^[A-Z],(?:[A-Z],)?(?<firmware>[A-Z][\w-]*),\d+\.\d$/,
  protocol: {
    identify: "TYPE?",
    terminator: "\r\n",
    ending: "crlf",
    pause: (command) => (command.endsWith("?") ? 0.3 : 1),
  },
  chamber: (exchange) => ({
    async setTemperature(celsius) {
      if (!(Math.abs(celsius) < 1000)) throw new TripbenchError("unsafe", `${celsius} °C is no chamber setpoint`);
      const setpoint = Math.round(celsius * 10) / 10;
      await exchange(async (talk) => {
        await talk.ask(order("TEMP", `S${setpoint.toFixed(1)}`));
        await talk.ask(setpointIs(setpoint));
        await talk.ask(order("MODE", "CONSTANT"));
      });
    },
    temperature: () => exchange((talk) => talk.ask(monitor)),
    standby: () => exchange((talk) => talk.ask(order("MODE", "STANDBY"))),
  }),
};
