# A production plan for FM2113. Every entry is optional.
format: 1

# Tighter than the datasheet. A plan can never widen a limit.
limits:
  VDL: { min: 2.74 V, max: 2.86 V }
  IDD: { max: 5 µA }

# A value within its uncertainty of a limit fails the unit.
marginal: fail

alarms:
  failuresInARow: 4 # stops that site
  yield: { below: 70 %, over: 50 } # stops the station

# Fails a unit that is within its limits but unlike the good units before it (AEC-Q001).
partAverage:
  parameters: [VCU, VDL, TOC, IDD]
  sigmas: 6
