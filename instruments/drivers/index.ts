import type { Driver } from "../driver.js";
import { espec } from "./espec.js";
import { dmm6500 } from "./keithley-dmm6500.js";
import { keithleySmus } from "./keithley-smu.js";
import { keysight34400 } from "./keysight-34400.js";
import { keysightE36300 } from "./keysight-e36300.js";
import { koradFamily } from "./korad.js";
import { rigolDm3000 } from "./rigol-dm3000.js";
import { rigolDp800 } from "./rigol-dp800.js";
import { hmp4040 } from "./rohde-schwarz-hmp.js";
import { siglentSdm3000 } from "./siglent-sdm3000.js";
import { siglentSpd3303x } from "./siglent-spd3303x.js";

export const DRIVERS: readonly Driver[] = [
  ...rigolDp800,
  ...keysightE36300,
  ...siglentSpd3303x,
  hmp4040,
  ...koradFamily,
  ...keithleySmus,
  ...keysight34400,
  dmm6500,
  ...siglentSdm3000,
  ...rigolDm3000,
  espec,
];
