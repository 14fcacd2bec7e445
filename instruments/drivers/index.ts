import type { Driver } from "../driver.js";
import { keysight34400 } from "./keysight-34400.js";
import { keysightE36300 } from "./keysight-e36300.js";

export const DRIVERS: readonly Driver[] = [...keysightE36300, ...keysight34400];
