# yaml-language-server: $schema=../schemas/chip.json
# An invented protector for one LiFePO4 cell. docs/chips-and-boards.md goes through this file.
format: 1
chip: LFP100
description: One LiFePO4 cell, external MOSFETs
cells: 1
mosfets: external
pins: { supply: VDD, sense: VM, charge: CO, discharge: DO }
rest: 3.3 V
operatesFrom: 1.5 V

absoluteMaxima:
  cell: { min: -0.3 V, max: 8 V }
  VM: { min: VDD - 12 V, max: VDD + 0.3 V }

parameters:
  VOV: { name: overcharge detection, min: 3.720 V, typ: 3.750 V, max: 3.780 V }
  VOVR: { name: overcharge release, min: 3.550 V, typ: 3.600 V, max: 3.650 V }
  VUV: { name: over-discharge detection, min: 2.020 V, typ: 2.100 V, max: 2.180 V }
  VUVR: { name: over-discharge release, min: 2.300 V, typ: 2.400 V, max: 2.500 V }
  VOC: { name: overcurrent detection, min: 80 mV, typ: 100 mV, max: 120 mV }
  VSC: { name: short-circuit detection, min: 0.6 V, typ: 0.85 V, max: 1.1 V }
  VCHG: { name: charger detection, assumed: { min: -0.7 V, max: -0.3 V } }

  TOV: { name: overcharge delay, min: 140 ms, typ: 200 ms, max: 260 ms, step: { to: 3.9 V } }
  TUV: { name: over-discharge delay, min: 35 ms, typ: 50 ms, max: 65 ms, step: { to: 1.9 V } }
  TOC: { name: overcurrent delay, min: 6 ms, typ: 9 ms, max: 12 ms, step: { to: 0.3 V } }
  TSC: { name: short-circuit delay, min: 150 us, typ: 300 us, max: 450 us, step: { to: 1.4 V } }
  TOVR: { name: overcharge release delay, assumed: { min: 0 ms, max: 100 ms } }
  TUVR: { name: over-discharge release delay, assumed: { min: 0 ms, max: 100 ms } }
  TOCR: { name: overcurrent release delay, min: 1 ms, typ: 2 ms, max: 3 ms }

  IDD: { name: operating current, typ: 2.5 uA, max: 5 uA, test: { method: supply-current, cell: 3.3 V } }
  VDOH: { name: DO high level, min: 3.1 V, typ: 3.28 V, test: { method: gate-level, output: discharge } }

protections:
  overcharge:
    opens: charge
    trip: { when: cell > VOV, for: TOV }
    release:
      - { by: voltage, when: [cell < VOVR, VM > VCHG], for: TOVR }
      - { by: load, when: [cell < VOV, VM > VOC], for: TOVR }
  over-discharge:
    opens: discharge
    trip: { when: cell < VUV, for: TUV }
    release:
      - { by: voltage, when: cell > VUVR, for: TUVR }
      - { by: charger, when: [cell > VUV, VM < VCHG], for: TUVR }
  overcurrent:
    opens: discharge
    trip: { when: VM > VOC, for: TOC }
    release:
      - { by: load removal, when: VM < VOC, for: TOCR }
  short circuit:
    opens: discharge
    trip: { when: VM > VSC, for: TSC }
    release:
      - { by: load removal, when: VM < VOC, for: TOCR }

untested:
  - { row: "VDD: operating voltage", why: It is a condition of use and has no value to measure. }

readings:
  - says: The charger's threshold and the cell protections' release delays have no limits.
    reading: They are reported as info, and the reference assumes a generous range for each.

# The parts around the chip when this file is given as the board.
socket:
  cellFilter: { resistor: 330 Ω, capacitor: 0.1 uF }
  senseResistor: 1 kΩ

virtual:
  family: gate-driver
  roles:
    overchargeTrip: VOV
    overchargeRelease: VOVR
    overchargeDelay: TOV
    overchargeReleaseDelay: TOVR
    overdischargeTrip: VUV
    overdischargeRelease: VUVR
    overdischargeDelay: TUV
    overdischargeReleaseDelay: TUVR
    overcurrentTrip: VOC
    overcurrentDelay: TOC
    overcurrentReleaseDelay: TOCR
    shortTrip: VSC
    shortDelay: TSC
    chargerDetect: VCHG
    operatingCurrent: IDD
    dischargeHigh: VDOH
