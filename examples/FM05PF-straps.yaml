# yaml-language-server: $schema=../schemas/board.json
# FM05PF with COIN, DOIN and SET wired to the fixture's strap relays, which adds their tests to the plan.
format: 1
board: FM05PF-straps
chip: FM05PF
cellFilter: { resistor: 1 kΩ, capacitor: 1 uF }
supplyFilter: { resistor: 1 kΩ, capacitor: 10 uF }
senseResistor: 47 Ω
loadResistor: 220 kΩ
chargePullDown: 10 MΩ
delayCapacitors: { COV: 0.1 uF, COVD: 0.1 uF, COC1: 0.1 uF, COC2: 0.1 uF }
ntcReference: 7 kΩ

# The datasheet does not give these levels. They only show the form: ask the maker before you wire a real board.
straps:
  charge: VCC
  discharge: VCC
  cells: { level: GND, unusedCell: 1 }
