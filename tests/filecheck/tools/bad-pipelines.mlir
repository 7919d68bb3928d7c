// RUN: not eprime-opt %s -p unrolled-simplfy 2>&1 | filecheck %s --check-prefix=NAME
// RUN: not eprime-opt %s -p 'sat-encode{amo=' 2>&1 | filecheck %s --check-prefix=SYNTAX
// RUN: not eprime-opt %s -p unrolled-flatten 2>&1 | filecheck %s --check-prefix=LEVEL
// RUN: not eprime-translate %s -minion 2>&1 | filecheck %s --check-prefix=RAISE

sat.problem variables=1

// NAME: ERROR: There is no pass named unrolled-simplfy
// NAME: Did you mean unrolled-simplify?
// SYNTAX: ERROR: Cannot read the pipeline
// LEVEL: ERROR: The pass unrolled-flatten works on the unrolled dialect, but the IR is in sat
// RAISE: ERROR: The input is in the sat dialect, which cannot be raised to flat
