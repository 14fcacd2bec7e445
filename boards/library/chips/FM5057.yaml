# yaml-language-server: $schema=../../../schemas/chip.json
format: 1
chip: FM5057
description: One cell, MOSFET inside, VM carries the load
cells: 1
mosfets: behind-sense-pin
pins: { supply: VDD, sense: VM }
rest: 3.6 V
operatesFrom: 1.5 V

absoluteMaxima:
  cell: { min: -0.3 V, max: 10 V }
  VM: { min: VDD - 6 V, max: VDD + 0.3 V }

parameters:
  VOCP: { name: overcharge detection, nameZh: 过充电检测电压, min: 4.245 V, typ: 4.275 V, max: 4.305 V }
  VOCR: { name: overcharge release, nameZh: 过充电释放电压, min: 4.025 V, typ: 4.075 V, max: 4.125 V }
  VODP: { name: over-discharge detection, nameZh: 过放电检测电压, min: 2.35 V, typ: 2.425 V, max: 2.50 V }
  VODR: { name: over-discharge release, nameZh: 过放电释放电压, min: 2.775 V, typ: 2.825 V, max: 2.875 V }
  VOI: { name: discharge overcurrent detection, nameZh: 过放电电流检测电压, min: 0.12 V, typ: 0.15 V, max: 0.18 V }
  VCI: { name: charge overcurrent detection, nameZh: 过充电流检测电压, min: -0.18 V, typ: -0.15 V, max: -0.12 V }
  VSHORT: { name: short-circuit detection, nameZh: 短路电流检测电压, min: 0.82 V, typ: 1.36 V, max: 1.75 V }
  VCHG: { name: charger detection, nameZh: 充电器检测电压, assumed: { min: -0.86 V, max: -0.27 V } }

  TOC: { name: overcharge delay, nameZh: 过充电检测延迟, min: 60 ms, typ: 120 ms, max: 170 ms, step: { to: 4.4 V } }
  TOD: { name: over-discharge delay, nameZh: 过放电检测延迟, min: 30 ms, typ: 60 ms, max: 95 ms, step: { to: 2.0 V } }
  TOI: { name: discharge overcurrent delay, nameZh: 过电流检测延迟, min: 4 ms, typ: 7 ms, max: 11 ms, step: { to: 0.22 V } }
  TSHORT: { name: short-circuit delay, nameZh: 短路电流检测延迟, min: 200 us, typ: 400 us, max: 600 us, step: { to: 1.9 V } }
  TCI: { name: charge overcurrent delay, nameZh: 过充电流检测延迟, assumed: { min: 4 ms, max: 18 ms }, step: { to: -0.22 V } }
  TOCR: { name: overcharge release delay, nameZh: 过充电释放延迟, assumed: { min: 0 ms, max: 100 ms } }
  TODR: { name: over-discharge release delay, nameZh: 过放电释放延迟, assumed: { min: 0 ms, max: 100 ms } }
  TEDIR: { name: discharge overcurrent release delay, nameZh: 过电流放电恢复延迟, assumed: { min: 0 ms, max: 100 ms } }
  TECIR: { name: charge overcurrent release delay, nameZh: 过电流充电恢复延迟, assumed: { min: 0 ms, max: 100 ms } }

  IDD: { name: operating current, nameZh: 工作电流, typ: 3.0 uA, max: 6.0 uA, test: { method: supply-current, cell: 3.7 V } }
  RDS_ON: { name: on-resistance, nameZh: MOS 管导通阻抗, typ: 15.8 mΩ, max: 18 mΩ, test: { method: on-resistance, cell: 3.7 V, current: 1 A } }
  ICONT: { name: continuous load, nameZh: 持续带载电流, typ: 6.5 A, test: { method: continuous-load } }
  RVMD: { name: VM pull-up, nameZh: VM 上拉电阻, assumed: { min: 100 kΩ, max: 900 kΩ }, test: { method: pull-up, in: over-discharge } }
  RVMS: { name: VM pull-down, nameZh: VM 下拉电阻, assumed: { min: 10 kΩ, max: 50 kΩ }, test: { method: pull-down, in: discharge overcurrent } }
  V0V_CHG: { name: charger voltage that starts a 0 V cell, nameZh: 0V 充电器电压, max: 1.2 V, test: { method: zero-volt-charge } }

protections:
  overcharge:
    opens: charge
    trip: { when: cell > VOCP, for: TOC }
    release:
      - { by: voltage, when: cell < VOCR, for: TOCR }
      - { by: load, when: [cell < VOCP, VM > VOI], for: TOCR }
  over-discharge:
    opens: discharge
    trip: { when: cell < VODP, for: TOD }
    release:
      - { by: voltage, when: cell > VODR, for: TODR }
      - { by: charger, when: [cell > VODP, VM < VCHG], for: TODR }
  discharge overcurrent:
    opens: discharge
    trip: { when: VM > VOI, for: TOI }
    release:
      - { by: lighter load, when: VM < VOI, for: TEDIR }
      - { by: open load, when: VM is floating, for: TEDIR }
  short circuit:
    opens: discharge
    stress: A short puts over 100 W into the part.
    trip: { when: VM > VSHORT, for: TSHORT }
    release:
      - { by: lighter load, when: VM < VOI, for: TEDIR }
      - { by: open load, when: VM is floating, for: TEDIR }
  charge overcurrent:
    opens: charge
    trip: { when: VM < VCI, for: TCI }
    release:
      - { by: charger removal, when: VM > VCI, for: TECIR }
  power-up lock-out:
    opens: discharge
    release:
      - { by: grounding VM, when: [VM < VOI, VM is not floating], for: TEDIR }

untested:
  - { row: "VDD: operating voltage", why: It is a condition of use and has no value to measure. }
  - { row: "Over-temperature: 140 °C, release at 110 °C", why: "It is typical only, and past the part's 125 °C storage maximum." }

readings:
  - says: VCI's minimum is −0.12 V and its maximum −0.18 V.
    reading: They are ordered by magnitude, so the limits are −0.18…−0.12 V.
  - says: VCI has no delay and no rule.
    reading: It behaves as on FM5059B. Its delay, TCI, is reported as info and assumed to have that chip's range.
  - says: The text uses VOC, VOD and VEDI.
    reading: They are VOCP, VODP and VOI.
  - says: VCHG, RVMD, RVMS and the release delays are only in the text, and the continuous load is typical only.
    reading: They are reported as info. VCHG is assumed to have FM5059B's range, and each delay to lie in 0–100 ms.
  - says: The 0 V charger voltage has a minimum of 1.2 V.
    reading: A 1.2 V charger must work, so 1.2 V is the most that the measured threshold may be.
  - says: VOI and VSHORT are voltages on VM.
    reading: VM carries the load, so they are reached with pulses of about 9.5 A and 86 A. The short runs only with --stress.

virtual:
  family: power-pin-switch
  roles:
    overchargeTrip: VOCP
    overchargeRelease: VOCR
    overchargeDelay: TOC
    overchargeReleaseDelay: TOCR
    overdischargeTrip: VODP
    overdischargeRelease: VODR
    overdischargeDelay: TOD
    overdischargeReleaseDelay: TODR
    overcurrentTrip: VOI
    overcurrentDelay: TOI
    overcurrentReleaseDelay: TEDIR
    shortTrip: VSHORT
    shortDelay: TSHORT
    chargeOvercurrentTrip: VCI
    chargeOvercurrentDelay: TCI
    chargeOvercurrentReleaseDelay: TECIR
    chargerDetect: VCHG
    operatingCurrent: IDD
    onResistance: RDS_ON
    continuousLoad: ICONT
    pullUp: RVMD
    pullDown: RVMS
    zeroVoltCharger: V0V_CHG
