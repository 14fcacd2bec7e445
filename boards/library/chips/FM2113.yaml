# yaml-language-server: $schema=../../../schemas/chip.json
format: 1
chip: FM2113
description: One cell, external MOSFETs
cells: 1
mosfets: external
pins: { supply: VDD, sense: CS, charge: OC, discharge: OD }
rest: 3.6 V
operatesFrom: 1.5 V

absoluteMaxima:
  cell: { min: -0.3 V, max: 10 V }
  CS: { min: VDD - 20 V, max: VDD + 0.3 V }

parameters:
  VCU:
    name: overcharge detection
    nameZh: 过充电检测电压
    min: 4.350 V
    typ: 4.400 V
    max: 4.450 V
    grades:
      A: { min: 4.350 V, max: 4.375 V }
      B: { min: 4.375 V, max: 4.425 V }
      C: { min: 4.425 V, max: 4.450 V }
  VCR: { name: overcharge release, nameZh: 过充电释放电压, min: 4.150 V, typ: 4.200 V, max: 4.250 V }
  VDL: { name: over-discharge detection, nameZh: 过放电检测电压, min: 2.720 V, typ: 2.800 V, max: 2.880 V }
  VDR: { name: over-discharge release, nameZh: 过放电释放电压, min: 2.920 V, typ: 3.000 V, max: 3.080 V }
  VDIP: { name: discharge overcurrent detection, nameZh: 放电过流检测电压, min: 120 mV, typ: 150 mV, max: 180 mV }
  VSIP: { name: short-circuit detection, nameZh: 负载短路检测电压, min: 0.7 V, typ: 1.0 V, max: 1.3 V }
  VCIP: { name: charge overcurrent detection, nameZh: 充电过流检测电压, assumed: { min: -0.2 V, max: -0.02 V } }

  TOC: { name: overcharge delay, nameZh: 过充电检测延迟, min: 70 ms, typ: 100 ms, max: 150 ms, step: { from: 3.9 V, to: 4.5 V } }
  TOD: { name: over-discharge delay, nameZh: 过放电检测延迟, min: 70 ms, typ: 100 ms, max: 150 ms, step: { from: 3.6 V, to: 2.0 V } }
  TDIP: { name: discharge overcurrent delay, nameZh: 放电过流检测延迟, min: 5 ms, typ: 10 ms, max: 15 ms, step: { to: 0.4 V } }
  TCIP: { name: charge overcurrent delay, nameZh: 充电过流检测延迟, min: 4 ms, typ: 7 ms, max: 11 ms, step: { to: -0.25 V } }
  TSIP: { name: short-circuit delay, nameZh: 负载短路检测延迟, min: 200 us, typ: 300 us, max: 400 us, step: { to: 1.6 V, cell: 3.0 V } }
  TOCR: { name: overcharge release delay, nameZh: 过充电释放延迟, assumed: { min: 0 ms, max: 100 ms } }
  TODR: { name: over-discharge release delay, nameZh: 过放电释放延迟, assumed: { min: 0 ms, max: 100 ms } }
  TDIPR: { name: discharge overcurrent release delay, nameZh: 放电过流释放延迟, assumed: { min: 0 ms, max: 100 ms } }
  TCIPR: { name: charge overcurrent release delay, nameZh: 充电过流释放延迟, assumed: { min: 0 ms, max: 100 ms } }

  IDD: { name: operating current, nameZh: 工作电流, typ: 3.0 uA, max: 6.0 uA, test: { method: supply-current, cell: 3.9 V } }
  IOD: { name: sleep current, nameZh: 静态电流, max: 0.1 uA, test: { method: supply-current, cell: 2.0 V, in: over-discharge } }
  VDH: { name: OD high level, nameZh: OD 端输出高电压, min: 3.5 V, typ: 3.58 V, test: { method: gate-level, output: discharge } }
  VDL_OUT: { name: OD low level, nameZh: OD 端输出低电压, typ: 0.1 V, max: 0.5 V, test: { method: gate-level, output: discharge, in: over-discharge } }
  VCH: { name: OC high level, nameZh: OC 端输出高电压, min: 3.5 V, typ: 3.58 V, test: { method: gate-level, output: charge } }
  VCL: { name: OC low level, nameZh: OC 端输出低电压, typ: 0.1 V, max: 0.5 V, test: { method: gate-level, output: charge, in: overcharge } }
  V0CH: { name: charger voltage that starts a 0 V cell, nameZh: 0V 充电起始电压, max: 1.2 V, test: { method: zero-volt-charge } }

protections:
  overcharge:
    opens: charge
    trip: { when: cell > VCU, for: TOC }
    release:
      - { by: voltage, when: [cell < VCR, CS > VCIP], for: TOCR }
      - { by: load, when: [cell < VCU, CS > VDIP], for: TOCR }
  over-discharge:
    opens: discharge
    trip: { when: cell < VDL, for: TOD }
    release:
      - { by: voltage, when: cell > VDR, for: TODR }
      - { by: charger, when: [cell > VDL, CS < VCIP], for: TODR }
  discharge overcurrent:
    opens: discharge
    trip: { when: CS > VDIP, for: TDIP }
    release:
      - { by: lighter load, when: CS < VDIP, for: TDIPR }
      - { by: open load, when: CS is floating, for: TDIPR }
  short circuit:
    opens: discharge
    trip: { when: CS > VSIP, for: TSIP }
    release:
      - { by: lighter load, when: CS < VDIP, for: TDIPR }
      - { by: open load, when: CS is floating, for: TDIPR }
  charge overcurrent:
    opens: charge
    trip: { when: [CS < VCIP, cell > VDL], for: TCIP }
    release:
      - { by: charger removal, when: CS > VCIP, for: TCIPR }
  power-up lock-out:
    opens: discharge
    release:
      - { by: grounding CS, when: [CS < VDIP, CS is not floating], for: TDIPR }

untested:
  - { row: "VDSOP1, VDSOP2: operating voltage", why: They are conditions of use and have no value to measure. }
  - { row: Overcurrent release impedance, why: "It is typical only (300 kΩ). Release with the load open is tested." }

readings:
  - says: The VCU row is garbled by merged cells.
    reading: "There are three grades: A 4.350–4.375 V, B 4.375–4.425 V and C 4.425–4.450 V."
  - says: TSIP is tested at CS = 0.3 V.
    reading: That is under VSIP and would time TDIP, so the step goes to 1.6 V.
  - says: VCIP appears in three rules but has no row.
    reading: It is reported as info and assumed to lie in −0.2…−0.02 V. TCIP steps to −0.25 V, to clear that range.
  - says: VDL names both a threshold and OD's low level.
    reading: The low level is VDL_OUT.
  - says: OD's absolute maximum is VSS + 0.3 V.
    reading: VDD + 0.3 V is meant.
  - says: V0CH has a minimum of 1.2 V.
    reading: A 1.2 V charger must work, so 1.2 V is the most that the measured threshold may be.
  - says: VDH and VCH are at least VDD − 0.1 V.
    reading: They are measured at VDD = 3.6 V, and the limits are given in volts.
  - says: No release delay is given.
    reading: Each is reported as info and assumed to lie in 0–100 ms.
  - says: Detection is described from the normal state only.
    reading: During one protection, a second may or may not trip.

virtual:
  family: gate-driver
  roles:
    overchargeTrip: VCU
    overchargeRelease: VCR
    overchargeDelay: TOC
    overchargeReleaseDelay: TOCR
    overdischargeTrip: VDL
    overdischargeRelease: VDR
    overdischargeDelay: TOD
    overdischargeReleaseDelay: TODR
    overcurrentTrip: VDIP
    overcurrentDelay: TDIP
    overcurrentReleaseDelay: TDIPR
    shortTrip: VSIP
    shortDelay: TSIP
    chargeOvercurrentTrip: VCIP
    chargeOvercurrentDelay: TCIP
    chargeOvercurrentReleaseDelay: TCIPR
    operatingCurrent: IDD
    sleepCurrent: IOD
    dischargeHigh: VDH
    dischargeLow: VDL_OUT
    chargeHigh: VCH
    chargeLow: VCL
    zeroVoltCharger: V0CH
