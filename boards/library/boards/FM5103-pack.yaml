# yaml-language-server: $schema=../../../schemas/board.json
format: 1
board: FM5103-pack
chip: FM5103
cellFilter: { resistor: 470 Ω, capacitor: 0.1 uF }
finished:
  mosfets: { min: 40 mΩ, max: 80 mΩ } # the chip's own
