// RUN: eprime-opt %s --split-input-file -p unrolled-tabulate | filecheck %s

// x * y + x = 4  →  a table.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
%1 = unrolled.compare(%x, %0) coeffs=[1, 1] relation="eq" bound=4 : !unrolled.bool
unrolled.require(%1)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT{LITERAL}: %0 = unrolled.table(%x, %y) rows=[[1, 3], [2, 1]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: }

// -----

// Unchanged: each variable occurs once.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
%1 = unrolled.compare(%z, %0) coeffs=[1, 1] relation="eq" bound=4 : !unrolled.bool
unrolled.require(%1)

// CHECK: %z = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
// CHECK-NEXT: %1 = unrolled.compare(%z, %0) coeffs=[1, 1] relation="eq" bound=4 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: }
