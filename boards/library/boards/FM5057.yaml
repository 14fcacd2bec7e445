# yaml-language-server: $schema=../../../schemas/board.json
format: 1
board: FM5057
chip: FM5057
cellFilter: { resistor: 100 Ω, capacitor: 0.1 uF }
