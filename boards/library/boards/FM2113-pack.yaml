# yaml-language-server: $schema=../../../schemas/board.json
format: 1
board: FM2113-pack
chip: FM2113
cellFilter: { resistor: 100 Ω, capacitor: 0.1 uF }
senseResistor: 2 kΩ
finished:
  mosfets: { min: 40 mΩ, max: 60 mΩ } # both in series
