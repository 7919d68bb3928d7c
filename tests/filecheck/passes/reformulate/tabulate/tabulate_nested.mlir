// RUN: eprime-opt %s --split-input-file -p unrolled-tabulate | filecheck %s

// maximise (x * y + x) / 2  →  maximise v, table(x, y, v).
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
%1 = unrolled.sum(%x, %0) coeffs=[1, 1] constant=0 : !unrolled.int<2 to 12>
%2 = unrolled.const : !unrolled.int<2>
%3 = unrolled.div(%1, %2) : !unrolled.int<1 to 6>
unrolled.objective(%3) maximise=true

// CHECK: %0 = unrolled.var : !unrolled.int<1 to 4, 6>
// CHECK-NEXT{LITERAL}: %1 = unrolled.table(%x, %y, %0) rows=[[1, 1, 1], [1, 2, 1], [1, 3, 2], [2, 1, 2], [2, 2, 3], [2, 3, 4], [3, 1, 3], [3, 2, 4], [3, 3, 6]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: no heuristic selects x * y.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
unrolled.objective(%0) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }
