# yaml-language-server: $schema=../../../schemas/board.json
format: 1
board: FM5059B
chip: FM5059B
cellFilter: { resistor: 100 Ω, capacitor: 0.1 uF }
