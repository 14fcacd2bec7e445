# yaml-language-server: $schema=../../../schemas/chip.json
format: 1
chip: FM05PF
description: Five cells, external MOSFETs
cells: 5
mosfets: external
pins:
  supply: VCC
  taps: [VC1, VC2, VC3, VC4, VC5]
  sense: VIN
  load: VM
  charge: CO
  discharge: DO
  ntc: NTC
  strapCharge: COIN
  strapDischarge: DOIN
  strapCells: SET
rest: 3.5 V
operatesFrom: 5 V

absoluteMaxima:
  cell: { min: -0.3 V, max: 6 V }
  VCC: { min: -0.3 V, max: 30 V }
  VM: { min: -20 V, max: 30 V }

parameters:
  VDET1: { name: overcharge detection, nameZh: 过充电保护阈值, min: 3.725 V, typ: 3.750 V, max: 3.775 V, overTemperature: { min: 3.710 V, max: 3.790 V } }
  VREL1: { name: overcharge release, nameZh: 过充电解除阈值, min: 3.550 V, typ: 3.600 V, max: 3.650 V }
  VDET2: { name: over-discharge detection, nameZh: 过放电保护阈值, min: 2.120 V, typ: 2.200 V, max: 2.280 V }
  VREL2: { name: over-discharge release, nameZh: 过放电解除阈值, min: 2.300 V, typ: 2.400 V, max: 2.500 V }
  VOC1: { name: overcurrent 1 detection, nameZh: 放电过流 1 保护阈值, min: 85 mV, typ: 100 mV, max: 115 mV }
  VOC2: { name: overcurrent 2 detection, nameZh: 放电过流 2 保护阈值, min: 160 mV, typ: 200 mV, max: 240 mV }
  VSHORT: { name: short-circuit detection, nameZh: 短路保护阈值, min: 320 mV, typ: 400 mV, max: 480 mV }
  VOVCC: { name: charge overcurrent detection, nameZh: 充电过流保护阈值, min: -80 mV, typ: -50 mV, max: -20 mV }
  VLOAD: { name: load detection, nameZh: 负载检测电压, typ: 100 mV, assumed: { min: 50 mV, max: 200 mV }, labOnly: true }
  VCHG: { name: charger detection, nameZh: 充电器检测电压, typ: -100 mV, assumed: { min: -200 mV, max: -50 mV }, labOnly: true }

  TOV: { name: overcharge delay, nameZh: 过充电保护延时, min: 0.5 s, typ: 1.0 s, max: 1.5 s, step: { to: 4.4 V }, scalesWith: { COV: 0.1 uF } }
  TREL1: { name: overcharge release delay, nameZh: 过充电解除延时, min: 10 ms, typ: 20 ms, max: 30 ms }
  TOVD: { name: over-discharge delay, nameZh: 过放电保护延时, min: 0.5 s, typ: 1.0 s, max: 1.5 s, step: { to: 2.0 V }, scalesWith: { COVD: 0.1 uF } }
  TREL2: { name: over-discharge release delay, nameZh: 过放电解除延时, min: 10 ms, typ: 20 ms, max: 30 ms }
  TOC1: { name: overcurrent 1 delay, nameZh: 放电过流 1 保护延时, min: 100 ms, typ: 200 ms, max: 300 ms, step: { to: 135 mV }, scalesWith: { COC1: 0.1 uF } }
  TROC1: { name: overcurrent 1 release delay, nameZh: 放电过流 1 解除延时, min: 100 ms, typ: 200 ms, max: 300 ms }
  TOC2: { name: overcurrent 2 delay, nameZh: 放电过流 2 保护延时, min: 10 ms, typ: 20 ms, max: 30 ms, step: { to: 280 mV }, scalesWith: { COC2: 0.1 uF } }
  TROC2: { name: overcurrent 2 release delay, nameZh: 放电过流 2 解除延时, min: 100 ms, typ: 200 ms, max: 300 ms }
  TSHORT: { name: short-circuit delay, nameZh: 短路保护延时, min: 100 us, typ: 300 us, max: 600 us, step: { to: 1.2 V } }
  TRSHORT: { name: short-circuit release delay, nameZh: 短路解除延时, assumed: { min: 100 ms, max: 300 ms } }
  TOVCC: { name: charge overcurrent delay, nameZh: 充电过流保护延时, min: 10 ms, typ: 20 ms, max: 30 ms, step: { to: -0.2 V } }
  TROVCC: { name: charge overcurrent release delay, nameZh: 充电过流解除延时, assumed: { min: 0 ms, max: 100 ms } }

  # Over-temperature thresholds are the NTC's resistance as a fraction of R_TRH.
  KOTC: { name: charge over-temperature ratio, nameZh: 充电过温电阻比, typ: 0.5, assumed: { min: 0.45, max: 0.55 }, labOnly: true }
  KOTCR: { name: charge over-temperature release ratio, nameZh: 充电过温解除电阻比, typ: 0.594, assumed: { min: 0.55, max: 0.68 }, labOnly: true }
  KOTD: { name: discharge over-temperature ratio, nameZh: 放电过温电阻比, typ: 0.27, assumed: { min: 0.23, max: 0.31 }, labOnly: true }
  KOTDR: { name: discharge over-temperature release ratio, nameZh: 放电过温解除电阻比, typ: 0.431, assumed: { min: 0.37, max: 0.50 }, labOnly: true }
  TOT: { name: over-temperature delay, nameZh: 过温保护延时, assumed: { min: 0 ms, max: 100 ms } }
  TOTR: { name: over-temperature release delay, nameZh: 过温解除延时, assumed: { min: 0 ms, max: 100 ms } }
  TWIRE: { name: open-wire delay, nameZh: 断线保护延时, assumed: { min: 0.5 s, max: 3.5 s }, scalesWith: { COV: 0.1 uF, COVD: 0.1 uF } }
  TWIRER: { name: open-wire release delay, nameZh: 断线解除延时, assumed: { min: 0 ms, max: 100 ms } }
  TCTL: { name: COIN and DOIN delay, nameZh: 控制端延时, assumed: { min: 0 ms, max: 100 ms } }

  IVCC: { name: operating current, nameZh: 正常功耗, max: 25 uA, test: { method: supply-current, cell: 3.5 V } }
  ISTB: { name: sleep current, nameZh: 休眠功耗, typ: 6 uA, max: 10 uA, test: { method: supply-current, cell: 2.0 V, in: over-discharge } }
  RVMS: { name: VM pull-down, nameZh: 过流下拉电阻, min: 100 kΩ, typ: 300 kΩ, max: 500 kΩ, test: { method: pull-down, in: overcurrent 1 } }
  RCO: { name: CO output resistance, nameZh: CO 输出电阻, min: 3 kΩ, typ: 5 kΩ, max: 8 kΩ, test: { method: gate-resistance, output: charge } }
  RDOH: { name: DO output resistance when high, nameZh: DO 高电平输出电阻, min: 3 kΩ, typ: 5 kΩ, max: 8 kΩ, test: { method: gate-resistance, output: discharge } }
  RDOL: { name: DO output resistance when low, nameZh: DO 低电平输出电阻, min: 200 Ω, typ: 350 Ω, max: 500 Ω, test: { method: gate-resistance, output: discharge, cell: 2.0 V, in: over-discharge } }
  VCOH: { name: CO high level, nameZh: CO 高电平, typ: 12 V, test: { method: gate-level, output: charge } }
  VDOH: { name: DO high level, nameZh: DO 高电平, typ: 12 V, test: { method: gate-level, output: discharge } }
  KU1: { name: temperature coefficient of VDET1, nameZh: 温度系数 1, min: -0.6 mV/°C, typ: 0 mV/°C, max: 0.6 mV/°C, test: { method: coefficient, of: VDET1 } }
  KU2: { name: temperature coefficient of VOC1, nameZh: 温度系数 2, min: -0.1 mV/°C, typ: 0 mV/°C, max: 0.1 mV/°C, test: { method: coefficient, of: VOC1 } }

protections:
  overcharge:
    opens: charge
    trip: { when: [any cell > VDET1, VIN > VOVCC], for: TOV, fromAnyState: true }
    release:
      - { by: voltage, when: every cell < VREL1, for: TREL1 }
      - { by: load, when: [every cell < VDET1, VM > VLOAD], for: TREL1 }
  over-discharge:
    opens: discharge
    trip: { when: [any cell < VDET2, VIN < VOC1], for: TOVD, fromAnyState: true }
    release:
      - { by: voltage, when: [every cell > VREL2, VM < VLOAD], for: TREL2 }
      - { by: charger, when: [every cell > VDET2, VM < VCHG], for: TREL2 }
  overcurrent 1:
    opens: discharge
    trip: { when: VIN > VOC1, for: TOC1, fromAnyState: true }
    release:
      - { by: load removal, when: [VIN < VOC1, VM < VLOAD], for: TROC1 }
  overcurrent 2:
    opens: discharge
    trip: { when: VIN > VOC2, for: TOC2, fromAnyState: true }
    release:
      - { by: load removal, when: [VIN < VOC1, VM < VLOAD], for: TROC2 }
  short circuit:
    opens: discharge
    trip: { when: VIN > VSHORT, for: TSHORT, fromAnyState: true }
    release:
      - { by: load removal, when: [VIN < VOC1, VM < VLOAD], for: TRSHORT }
  charge overcurrent:
    opens: charge
    trip: { when: VIN < VOVCC, for: TOVCC, fromAnyState: true }
    release:
      - { by: charger removal, when: [VIN > VOVCC, VM > VCHG], for: TROVCC }
  charge over-temperature:
    opens: charge
    trip: { when: [NTC < KOTC, VM < VCHG], for: TOT, fromAnyState: true }
    release:
      - { by: cooling, when: NTC > KOTCR, for: TOTR }
      - { by: charger removal, when: VM > VCHG, for: TOTR, optional: true }
  discharge over-temperature:
    opens: [charge, discharge]
    trip: { when: [NTC < KOTD, VM > VCHG], for: TOT, fromAnyState: true }
    release:
      - { by: cooling, when: NTC > KOTDR, for: TOTR }
  open wire:
    opens: [charge, discharge]
    trip: { when: a wire is open, for: TWIRE, fromAnyState: true }
    release:
      - { by: reconnection, when: no wire is open, for: TWIRER }
  charge control:
    opens: charge
    trip: { when: COIN is asserted, for: TCTL, fromAnyState: true }
    release:
      - { by: COIN, when: COIN is not asserted, for: TCTL }
  discharge control:
    opens: discharge
    trip: { when: DOIN is asserted, for: TCTL, fromAnyState: true }
    release:
      - { by: DOIN, when: DOIN is not asserted, for: TCTL }

untested:
  - { row: "VCC: supply voltage", why: It is a condition of use and has no value to measure. }
  - { row: Operating current without temperature protection, why: "It is typical only (15 µA), and needs the NTC taken off." }
  - { row: An open GND wire, why: "The chip cannot detect it, and the datasheet forbids it." }

readings:
  - says: The delay formulas read "107 x COV", "2 x 106" and "2 x 105".
    reading: They are 10⁷, 2×10⁶ and 2×10⁵ s/F. The limits are for 0.1 µF and scale with the board's capacitors.
  - says: Procedure 4.2 times TOC1 at 0.2 V, and the table times TOC2 at 0.5 V.
    reading: Each would trip the next level, so the steps go to 135 mV and 280 mV, between the levels.
  - says: Procedure 5.2 raises V7 to 0.3 V.
    reading: The source is reversed, and VIN goes negative.
  - says: The procedures name VDET3 and VDET4.
    reading: They are VOC1 and VOC2. VOC2 and VSHORT are found as the voltage at which the delay gets shorter.
  - says: IVCC is 25 µA typical on page 1 and 25 µA at most in the table.
    reading: The table holds.
  - says: CO and DO reach 10 V on page 1 and 12 V in the table.
    reading: The high levels are reported as info.
  - says: Over-temperature has resistance ratios but no tolerance and no delay.
    reading: >-
      Trip and release must happen on the right outputs, within assumed ranges; the values are info. The release
      ratios are those of a 103AT thermistor at 50 and 60 °C. Removing the charger may release charge over-temperature.
  - says: The levels of COIN, DOIN and of SET for four cells are not given.
    reading: A board file states them; without that, those tests are left out.
  - says: VDET1 is ±40 mV from −40 to 85 °C, on page 1 only.
    reading: Away from 25 °C its limits are 3.710–3.790 V.
  - says: VM's ±100 mV have no tolerance, and one rule says "VM = 0".
    reading: They are VLOAD and VCHG, each assumed to lie 50–200 mV from ground; "0" is between them.
  - says: Procedure 4.2 times a short circuit's release, which has no row.
    reading: It is TRSHORT, reported as info and assumed to have TROC2's range.
  - says: The text releases overcurrent when the load goes, and procedure 4.2 when VIN falls.
    reading: A release needs both. Charge overcurrent is read the same way.
  - says: The text names two conditions that inhibit detection, and no state that does.
    reading: Each protection must trip whatever other is in force.
  - says: The procedures move only V5.
    reading: Each cell has its own comparators, so all five are measured.
  - says: An open wire trips after both cell delays, and the time to pull the pin down is not given.
    reading: Both outputs are assumed to go off after 0.5–3.5 s, with 0.1 µF delay capacitors.

# Used only when this file, or a copy, is given as the board. CO is open-drain, and needs its pull-down.
socket: { chargePullDown: 10 MΩ, ntcReference: 7 kΩ }

virtual:
  family: stack-monitor
  roles:
    overchargeTrip: VDET1
    overchargeRelease: VREL1
    overchargeDelay: TOV
    overchargeReleaseDelay: TREL1
    overdischargeTrip: VDET2
    overdischargeRelease: VREL2
    overdischargeDelay: TOVD
    overdischargeReleaseDelay: TREL2
    overcurrentTrip: VOC1
    overcurrentDelay: TOC1
    overcurrentReleaseDelay: TROC1
    overcurrent2Trip: VOC2
    overcurrent2Delay: TOC2
    overcurrent2ReleaseDelay: TROC2
    shortTrip: VSHORT
    shortDelay: TSHORT
    shortReleaseDelay: TRSHORT
    chargeOvercurrentTrip: VOVCC
    chargeOvercurrentDelay: TOVCC
    chargeOvercurrentReleaseDelay: TROVCC
    loadDetect: VLOAD
    chargerDetect: VCHG
    chargeHotTrip: KOTC
    chargeHotRelease: KOTCR
    dischargeHotTrip: KOTD
    dischargeHotRelease: KOTDR
    hotDelay: TOT
    hotReleaseDelay: TOTR
    controlDelay: TCTL
    operatingCurrent: IVCC
    sleepCurrent: ISTB
    pullDown: RVMS
    chargeHighResistance: RCO
    dischargeHighResistance: RDOH
    dischargeLowResistance: RDOL
    chargeHigh: VCOH
    dischargeHigh: VDOH
    overchargeDrift: KU1
    overcurrentDrift: KU2
