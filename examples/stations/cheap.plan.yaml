# FM2113 on the cheap bench. A unit may pass without these tests, and its record says that they were waived.
# `tripbench doctor` lists what a station cannot do for any other board.
format: 1
waive:
  # The SDM3055's lowest range cannot resolve this 0.1 µA limit. With a 34401A, waive the operating current too.
  - IOD
