// RUN: eprime-opt %s --split-input-file -p unrolled-tabulate | filecheck %s

// x * y = z, where x is in an alldiff  →  a table.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%v = unrolled.var : !unrolled.int<1 to 3>
%w = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
%1 = unrolled.compare(%z, %0) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
unrolled.require(%1)
%2 = unrolled.alldiff(%x, %v, %w) : !unrolled.bool
unrolled.require(%2)

// CHECK: %w = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT{LITERAL}: %0 = unrolled.table(%x, %y, %z) rows=[[1, 1, 1], [1, 2, 2], [1, 3, 3], [2, 1, 2], [3, 1, 3]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: %1 = unrolled.alldiff(%x, %v, %w) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: }

// -----

// Unchanged: no other constraint would gain from it.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
%1 = unrolled.compare(%z, %0) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
unrolled.require(%1)

// CHECK: %z = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
// CHECK-NEXT: %1 = unrolled.compare(%z, %0) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: }
