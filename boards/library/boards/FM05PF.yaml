# yaml-language-server: $schema=../../../schemas/board.json
format: 1
board: FM05PF
chip: FM05PF
cellFilter: { resistor: 1 kΩ, capacitor: 1 uF }
supplyFilter: { resistor: 1 kΩ, capacitor: 10 uF }
senseResistor: 47 Ω
loadResistor: 220 kΩ
chargePullDown: 10 MΩ
delayCapacitors: { COV: 0.1 uF, COVD: 0.1 uF, COC1: 0.1 uF, COC2: 0.1 uF }
ntcReference: 7 kΩ
gateCapacitance: 20 pF
