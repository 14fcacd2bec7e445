# yaml-language-server: $schema=../../../schemas/board.json
format: 1
board: FM5103
chip: FM5103
cellFilter: { resistor: 470 Ω, capacitor: 0.1 uF }
