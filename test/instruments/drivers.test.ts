/** The exact bytes of each driver. `|` stands for the model's terminator. */

import { expect, test } from "vitest";
import { DRIVERS } from "../../instruments/drivers/index.js";
import { openMock } from "./support/mock.js";
import { openTwin, SERIAL } from "./support/twins.js";

const ERR = "SYST:ERR?|";
const set = (header, value) => `${header} ${value}|${header}?|${ERR}`;
const keithley = (setUp, limit, protection, compliance) =>
  `*IDN?|*CLS|:SOUR:FUNC VOLT|:SOUR:VOLT:RANG 20|:SENS:CURR:RANG:AUTO 1|${setUp}${set(limit, 0.1)}` +
  `${set(":SOUR:VOLT:PROT", protection)}${set(":SOUR:VOLT", 4.2)}:SOUR:VOLT?|:OUTP ON|:OUTP?|${ERR}` +
  `:OUTP?|${compliance}|:OUTP OFF|:OUTP?|${ERR}`;
const KORAD = "*IDN?|ISET1:0.100|ISET1?|VSET1:04.20|VSET1?|VSET1?|OUT1|STATUS?|STATUS?|OUT0|STATUS?|";

const SUPPLIES = [
  [
    ["E36312A", "E36313A"],
    "\n",
    `*IDN?|*CLS|CURR 0.1, (@1)|CURR? (@1)|${ERR}VOLT:PROT 4.8, (@1)|VOLT:PROT? (@1)|${ERR}` +
      `VOLT 4.2, (@1)|VOLT? (@1)|${ERR}VOLT? (@1)|VOLT:PROT:CLE (@1)|OUTP 1, (@1)|OUTP? (@1)|${ERR}` +
      `VOLT:PROT:TRIP? (@1)|STAT:QUES:INST:ISUM1:COND?|OUTP 0, (@1)|OUTP? (@1)|${ERR}`,
  ],
  [
    ["DP832", "DP832A"],
    "\n",
    `*IDN?|*CLS|:OUTP:TRAC CH1,OFF|${set(":SOUR1:CURR", 0.1)}:OUTP:OVP:VAL CH1,4.8|:OUTP:OVP:VAL? CH1|${ERR}` +
      `${set(":SOUR1:VOLT", 4.2)}:SOUR1:VOLT?|:OUTP:OVP:CLEAR CH1|:OUTP:OVP CH1,ON|:OUTP CH1,ON|:OUTP? CH1|${ERR}` +
      `:OUTP:OVP:QUES? CH1|:OUTP? CH1|:OUTP:CVCC? CH1|:OUTP CH1,OFF|:OUTP? CH1|${ERR}`,
  ],
  [
    ["SPD3303X", "SPD3303X-E"],
    "\n",
    `*IDN?|${ERR}OUTP:TRACK 0|${set("CH1:CURR", "0.100")}${set("CH1:VOLT", "4.200")}` +
      `CH1:VOLT?|OUTP CH1,ON|SYST:STAT?|${ERR}SYST:STAT?|OUTP CH1,OFF|SYST:STAT?|${ERR}`,
  ],
  [
    ["HMP4040"],
    "\n",
    `*IDN?|*CLS|INST:NSEL 1|${set("CURR", 0.1)}${set("VOLT:PROT:LEV", 4.8)}INST:NSEL 1|${set("VOLT", 4.2)}` +
      `INST:NSEL 1|VOLT?|VOLT:PROT:CLE|OUTP ON|OUTP?|${ERR}` +
      `INST:NSEL 1|VOLT:PROT:TRIP?|STAT:QUES:INST:ISUM1:COND?|INST:NSEL 1|OUTP OFF|OUTP?|${ERR}`,
  ],
  [["KA3005P", "72-2540", "PS3005D"], "", KORAD],
  [["KA3005PS"], "\n", KORAD],
  [["2400"], "\r\n", keithley(":SOUR:VOLT:MODE FIX|:OUTP:SMOD HIMP|", ":SENS:CURR:PROT", 20, ":STAT:MEAS:COND?")],
  [["2450"], "\n", keithley(":OUTP:VOLT:SMOD HIMP|", ":SOUR:VOLT:ILIM", "PROT5", ":SOUR:VOLT:ILIM:TRIP?")],
];

const read = (command) => `${ERR}${command}|${ERR}`;
const READ = read("FUNC?|READ?");
const rigol = (impedance, rate) =>
  `*IDN?|CMDSET RIGOL|*CLS|:FUNC:VOLT:DC|:MEAS:VOLT:DC 2|${impedance}:RATE:VOLT:DC ${rate}|${read(":MEAS:VOLT:DC?")}` +
  `:FUNC:CURR:DC|:MEAS:CURR:DC 0|:RATE:CURR:DC ${rate}|${read(":MEAS:CURR:DC?")}`;

const METERS = [
  [
    ["34461A", "34465A"],
    "\n",
    `*IDN?|*CLS|CONF:VOLT:DC 10|VOLT:DC:IMP:AUTO ON|VOLT:DC:NPLC 1|${READ}CONF:CURR:DC 0.0001|CURR:DC:NPLC 1|${READ}`,
  ],
  [
    ["34401A"],
    "\n",
    `*IDN?|SYST:REM|*CLS|CONF:VOLT:DC 10|INP:IMP:AUTO ON|VOLT:DC:NPLC 1|${READ}` +
      `CONF:CURR:DC 0.01|CURR:DC:NPLC 1|${READ}SYST:LOC|`,
  ],
  [
    ["DMM6500"],
    "\n",
    `*IDN?|*CLS|:SENS:FUNC "VOLT:DC"|:SENS:VOLT:RANG 10|:SENS:VOLT:AZER 1|:SENS:VOLT:INP AUTO|:SENS:VOLT:NPLC 1|` +
      `${read(":SENS:FUNC?|:READ?")}:SENS:FUNC "CURR:DC"|:SENS:CURR:RANG 0.0001|:SENS:CURR:AZER 1|:SENS:CURR:NPLC 1|${read(":SENS:FUNC?|:READ?")}`,
  ],
  [["SDM3055"], "\n", `*IDN?|*CLS|CONF:VOLT:DC 20|VOLT:DC:NPLC 1|${READ}CONF:CURR:DC 0.0002|CURR:DC:NPLC 1|${READ}`],
  [
    ["SDM3065X"],
    "\n",
    `*IDN?|*CLS|CONF:VOLT:DC 20|VOLT:DC:AZ ON|VOLT:DC:IMP 10G|VOLT:DC:NPLC 1|${READ}` +
      `CONF:CURR:DC 0.0002|CURR:DC:AZ ON|CURR:DC:NPLC 1|${READ}`,
  ],
  [["DM3058"], "\n", rigol("", "M")],
  [["DM3058E"], "\r\n", rigol("", "M")],
  [["DM3068"], "\n", rigol(":MEAS:VOLT:DC:IMPE 10G|", "S")],
];

const perModel = (rows) =>
  rows.flatMap(([models, terminator, commands]) => {
    const writes = commands.split("|").slice(0, -1);
    return models.map((model) => [model, writes.map((command) => command + terminator)]);
  });

test.each(perModel(SUPPLIES))(
  "a %s is protected, set, switched and checked with exactly these bytes",
  async (model, writes) => {
    const { instrument, sent } = await openTwin(model);
    const [source] = instrument.sources;
    await source.protect({ amps: 0.1, overVolts: 4.8 });
    await source.set(4.2);
    await source.output(true);
    await source.checkRegulating();
    await source.output(false);
    await instrument.close();
    expect(sent).toEqual(writes);
  },
);

test.each(perModel(METERS))("a %s reads volts and amperes with exactly these bytes", async (model, writes) => {
  const { instrument, sent } = await openTwin(model);
  await instrument.meter.read({ quantity: "voltage", upTo: 5, cycles: 1 });
  await instrument.meter.read({ quantity: "current", upTo: 50e-6, cycles: 1 });
  await instrument.close();
  expect(sent).toEqual(writes);
});

test("every supply and meter has its bytes here", () => {
  const covered = perModel([...SUPPLIES, ...METERS]).map(([model]) => model);
  const declared = DRIVERS.filter((driver) => !driver.chamber).map((driver) => driver.model);
  expect(covered.sort()).toEqual(declared.sort());
});

test.each([
  ["Agilent Technologies,34461A,MY1,A.01\n", "34461A", "MY1"],
  ["Siglent Technologies, SPD3303X-E, SPD3X1, 1.01, V3.0\n", "SPD3303X-E", "SPD3X1"],
  ["Rohde&Schwarz,hmp4040,7,HW5/SW2\r\n", "HMP4040", "7"],
  ["KEITHLEY INSTRUMENTS INC.,MODEL 2400,9,C30   Mar 17 2006 09:29:29/A02  /K/J\n\r", "2400", "9"],
  ["KORAD KA3005P V5.8 SN:03379314", "KA3005P", "03379314"],
  ["KORADKA3005PV2.0\xbc", "KA3005P", ""],
  ["RND 320-KA3005P", "KA3005P", ""],
  ["TENMA 72-2540 V2.1\x01", "72-2540", ""],
  ["\xf0\x00\n+1.0E+00\nHEWLETT-PACKARD,34401A,0,11-5-2\r\n", "34401A", "0"],
])("%j is a %s", async (reply, model, serial) => {
  const { instrument } = await openMock((_, mock) => mock.say(reply), { resource: SERIAL });
  expect(instrument.identity).toMatchObject({ model, serial });
});

test("a model other than the expected one is refused before any setter", async () => {
  const sent = [];
  const script = (bytes, mock) => {
    sent.push(bytes);
    mock.say("RIGOL TECHNOLOGIES,DP832,DP8C1,00.01.14\n");
  };
  await expect(openMock(script, { model: "e36312a" })).rejects.toThrow(/unit: expected model E36312A, but found RIGOL/);
  await expect(openMock(script, { model: "X1" })).rejects.toThrow(/no driver for "X1", only for DP832/);
  expect(sent).toEqual(["*IDN?\n"]);
});
