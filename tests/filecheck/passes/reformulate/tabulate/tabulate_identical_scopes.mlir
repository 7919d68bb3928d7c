// RUN: eprime-opt %s --split-input-file -p unrolled-tabulate | filecheck %s

// x < y, x + y != 4  →  one table.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.compare(%x, %y) coeffs=[1, 1] relation="ne" bound=4 : !unrolled.bool
unrolled.require(%1)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT{LITERAL}: %0 = unrolled.table(%x, %y) rows=[[1, 2], [2, 3]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: }

// -----

// Unchanged: the scopes differ.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.compare(%x, %z) coeffs=[1, 1] relation="ne" bound=4 : !unrolled.bool
unrolled.require(%1)

// CHECK: %z = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: %1 = unrolled.compare(%x, %z) coeffs=[1, 1] relation="ne" bound=4 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: }
