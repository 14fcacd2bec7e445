# An SMU bench for single-cell boards: two Keithley 2450s for the cell, a supply for the sense pin and a DMM6500.
# Set each Keithley to its SCPI command set.
# Put your own address or port in place of each placeholder in angle brackets.
format: 1
# Results carry this name.
name: smu
kind: bench
mains: 50 Hz

# `tripbench identify RESOURCE` tries an address. Any other model than the one named is refused.
instruments:
  smu1:
    model: "2450"
    resource: TCPIP::<first SMU address>::5025::SOCKET
  smu2:
    model: "2450"
    resource: TCPIP::<second SMU address>::5025::SOCKET
  supply:
    model: E36312A
    resource: TCPIP::<supply address>::5025::SOCKET
  dmm:
    model: DMM6500
    resource: TCPIP::<DMM address>::5025::SOCKET
    # A run stops once this date has passed.
    # calibrationDue: 2030-01-31
    # Every uncertainty rests on the DMM. Hold its driver's figures against your data sheet, then say so:
    # accuracy: confirmed
    # A reply that is later than this powers the board down. Raise it only for an instrument that needs it.
    # patience: 250 ms

meter: dmm
# One channel a cell, from the bottom. FM05PF needs five, each isolated.
cells:
  - { instrument: smu1, channel: 1 }
# The spare channel that the fixture switches a cell to, for timed steps.
step: { instrument: smu2, channel: 1 }
# Drives the current-sense pin through a 10:1 divider and a reversing relay, so it must be isolated.
sense: { instrument: supply, channel: 2 }

fixtures:
  # `tripbench ports` lists the ports: ASRL3::INSTR is COM3, and on Linux write ASRL/dev/ttyUSB0::INSTR.
  - resource: ASRL<port>::INSTR
    # `crystal`, or `resonator` as on many Arduino boards.
    clock: crystal
    # On-resistance, and the overcurrent tests of a chip with its own MOSFETs, need the pulse stage.
    pulseStage: true

# `tripbench doctor --calibrate` writes this file.
calibration: smu.calibration.json
