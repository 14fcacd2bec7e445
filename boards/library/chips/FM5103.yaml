# yaml-language-server: $schema=../../../schemas/chip.json
format: 1
chip: FM5103
description: One cell, MOSFETs inside, sense pin apart from the power pins
cells: 1
mosfets: internal
pins: { supply: VDD, sense: VM }
rest: 3.6 V
operatesFrom: 1.5 V

absoluteMaxima:
  cell: { min: -0.3 V, max: 10 V }
  VM: { min: VDD - 15 V, max: VDD + 0.3 V }
  current: { min: -4 A, max: 4 A }

parameters:
  VOC: { name: overcharge detection, nameZh: 过充电保护阈值, min: 4.250 V, typ: 4.275 V, max: 4.300 V, overTemperature: { min: 4.195 V, max: 4.355 V } }
  VOCR: { name: overcharge release, nameZh: 过充电恢复阈值, min: 4.025 V, typ: 4.075 V, max: 4.125 V, overTemperature: { min: 3.995 V, max: 4.155 V } }
  VOD: { name: over-discharge detection, nameZh: 过放电保护阈值, min: 2.720 V, typ: 2.800 V, max: 2.880 V, overTemperature: { min: 2.640 V, max: 2.960 V } }
  VODR: { name: over-discharge release, nameZh: 过放电恢复阈值, min: 2.900 V, typ: 3.000 V, max: 3.100 V, overTemperature: { min: 2.800 V, max: 3.200 V } }
  VEDI: { name: discharge overcurrent detection, nameZh: 过电流放电保护阈值, min: 30 mV, typ: 50 mV, max: 70 mV }
  VECI: { name: charge overcurrent detection, nameZh: 过电流充电保护阈值, min: -70 mV, typ: -50 mV, max: -30 mV }
  VSHORT: { name: short-circuit detection, nameZh: 负载短路保护阈值, min: 0.6 V, typ: 1.0 V, max: 1.5 V }
  VCHG: { name: charger detection, nameZh: 充电器检测电压, assumed: { min: -0.86 V, max: -0.27 V } }

  TOC: { name: overcharge delay, nameZh: 过充电保护延迟, min: 70 ms, typ: 100 ms, max: 130 ms, step: { from: 3.5 V, to: 4.5 V } }
  TOD: { name: over-discharge delay, nameZh: 过放电保护延迟, min: 31.5 ms, typ: 45 ms, max: 58.5 ms, step: { from: 3.5 V, to: 2.7 V } }
  TEDI: { name: discharge overcurrent delay, nameZh: 过电流放电保护延迟, min: 7 ms, typ: 10 ms, max: 13 ms, step: { to: 0.1 V } }
  TEDIR: { name: discharge overcurrent release delay, nameZh: 过电流放电恢复延迟, min: 2 ms, typ: 3 ms, max: 4 ms }
  TECI: { name: charge overcurrent delay, nameZh: 过电流充电保护延迟, min: 12.6 ms, typ: 18 ms, max: 23.4 ms, step: { to: -0.1 V } }
  TECIR: { name: charge overcurrent release delay, nameZh: 过电流充电恢复延迟, min: 2 ms, typ: 3 ms, max: 4 ms }
  TSHORT: { name: short-circuit delay, nameZh: 短路保护延迟, assumed: { min: 0 ms, max: 1 ms }, step: { to: 1.8 V } }
  TOCR: { name: overcharge release delay, nameZh: 过充电恢复延迟, assumed: { min: 0 ms, max: 100 ms } }
  TODR: { name: over-discharge release delay, nameZh: 过放电恢复延迟, assumed: { min: 0 ms, max: 100 ms } }

  IVCC: { name: operating current, nameZh: 电源电流, typ: 1.7 uA, max: 6.0 uA, test: { method: supply-current, cell: 3.5 V } }
  IOPED: { name: over-discharge current, nameZh: 过放电时消耗电流, typ: 0.003 uA, max: 0.1 uA, test: { method: supply-current, cell: 2.0 V, in: over-discharge } }
  IPDN: { name: power-down current, nameZh: 休眠时消耗电流, typ: 0.002 uA, max: 0.1 uA, test: { method: supply-current, cell: 1.5 V, in: over-discharge } }
  RSS_ON: { name: on-resistance, nameZh: 源-源极通态电阻, typ: 55 mΩ, max: 80 mΩ, test: { method: on-resistance, cell: 3.7 V, current: 1 A } }
  RVMD: { name: VM pull-up, nameZh: VM 上拉电阻, assumed: { min: 100 kΩ, max: 900 kΩ }, test: { method: pull-up, in: over-discharge } }
  RVMS: { name: VM pull-down, nameZh: VM 下拉电阻, assumed: { min: 10 kΩ, max: 50 kΩ }, test: { method: pull-down, in: discharge overcurrent }, labOnly: true }
  V0V_CHG: { name: charger voltage that starts a 0 V cell, nameZh: 0V 充电允许电压阈值, max: 1.2 V, test: { method: zero-volt-charge } }

protections:
  overcharge:
    opens: charge
    trip: { when: cell > VOC, for: TOC }
    release:
      - { by: voltage, when: [cell < VOCR, VM > VCHG], for: TOCR }
      - { by: load, when: [cell < VOC, VM > VEDI], for: TOCR }
  over-discharge:
    opens: discharge
    trip: { when: cell < VOD, for: TOD }
    release:
      - { by: voltage, when: cell > VODR, for: TODR }
      - { by: charger, when: [cell > VOD, VM < VCHG], for: TODR }
  discharge overcurrent:
    opens: discharge
    trip: { when: VM > VEDI, for: TEDI }
    release:
      - { by: lighter load, when: VM < VEDI, for: TEDIR }
      - { by: open load, when: VM is floating, for: TEDIR }
  short circuit:
    opens: discharge
    trip: { when: VM > VSHORT, for: TSHORT }
    release:
      - { by: lighter load, when: VM < VEDI, for: TEDIR }
      - { by: open load, when: VM is floating, for: TEDIR }
  charge overcurrent:
    opens: charge
    trip: { when: VM < VECI, for: TECI }
    release:
      - { by: charger removal, when: VM > VECI, for: TECIR }
  power-up lock-out:
    opens: discharge
    release:
      - { by: grounding VM, when: [VM < VEDI, VM is not floating], for: TODR }

untested:
  - { row: "VCC: supply voltage", why: It is a condition of use and has no value to measure. }

readings:
  - says: One table gives VOC's tolerance as "+25mV".
    reading: It is ±25 mV, as elsewhere in the datasheet.
  - says: TEDI and TECI are tested at ±0.07 V.
    reading: That is the thresholds' own limit, where a good part need not trip, so the steps go to ±0.1 V.
  - says: TOD is tested at 2.7 V.
    reading: Away from 25 °C VOD reaches 2.64 V, so there the step goes lower.
  - says: TSHORT, VCHG, RVMD and RVMS are only in the text.
    reading: They are reported as info. VCHG is assumed to have FM5059B's range, and TSHORT to be under 1 ms.
  - says: RSS_ON is measured at 1 A.
    reading: That drops more than VEDI, so VM is held at S2 meanwhile.
  - says: V0V_CHG has a minimum of 1.2 V.
    reading: A 1.2 V charger must work, so 1.2 V is the most that the measured threshold may be.
  - says: Overcharge releases once the charger is removed.
    reading: The charger counts as removed while VM is above VCHG.
  - says: The cell-voltage protections have no release delay.
    reading: Each is reported as info and assumed to lie in 0–100 ms.
  - says: The sleep currents give no condition for VM.
    reading: RVMD pulls VM up in over-discharge, so they are measured with VM floating.

virtual:
  family: sense-pin-switch
  roles:
    overchargeTrip: VOC
    overchargeRelease: VOCR
    overchargeDelay: TOC
    overchargeReleaseDelay: TOCR
    overdischargeTrip: VOD
    overdischargeRelease: VODR
    overdischargeDelay: TOD
    overdischargeReleaseDelay: TODR
    overcurrentTrip: VEDI
    overcurrentDelay: TEDI
    overcurrentReleaseDelay: TEDIR
    shortTrip: VSHORT
    shortDelay: TSHORT
    chargeOvercurrentTrip: VECI
    chargeOvercurrentDelay: TECI
    chargeOvercurrentReleaseDelay: TECIR
    chargerDetect: VCHG
    operatingCurrent: IVCC
    sleepCurrent: IOPED
    powerDownCurrent: IPDN
    onResistance: RSS_ON
    pullUp: RVMD
    pullDown: RVMS
    zeroVoltCharger: V0V_CHG
