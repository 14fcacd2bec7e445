# yaml-language-server: $schema=../../../schemas/board.json
format: 1
board: FM2113B
chip: FM2113
grade: B
cellFilter: { resistor: 100 Ω, capacitor: 0.1 uF }
senseResistor: 2 kΩ
gateCapacitance: 20 pF
