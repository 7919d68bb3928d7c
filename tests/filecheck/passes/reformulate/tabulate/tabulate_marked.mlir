// RUN: eprime-opt %s --split-input-file -p 'unrolled-tabulate{heuristics=none}' | filecheck %s

// make_table(x + y = 4)  →  a table.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.compare(%x, %y) coeffs=[1, 1] relation="eq" bound=4 : !unrolled.bool
%1 = unrolled.make_table(%0) : !unrolled.bool
unrolled.require(%1)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT{LITERAL}: %0 = unrolled.table(%x, %y) rows=[[1, 3], [2, 2], [3, 1]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: }

// -----

// Unchanged: the constraint has no mark.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.compare(%x, %y) coeffs=[1, 1] relation="eq" bound=4 : !unrolled.bool
unrolled.require(%0)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, 1] relation="eq" bound=4 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: }
