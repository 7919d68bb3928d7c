// RUN: eprime-opt %s --split-input-file -p unrolled-factor-encoding | filecheck %s

// Tables that share x and y  →  a column that numbers their common pairs.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%w = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.table(%x, %y, %z) rows=[[1, 2, 1], [2, 1, 2], [3, 3, 3]] : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.table(%x, %y, %w) rows=[[1, 2, 3], [2, 1, 1], [3, 1, 2]] : !unrolled.bool
unrolled.require(%1)

// CHECK: %0 = unrolled.var : !unrolled.int<0 to 1>
// CHECK-NEXT{LITERAL}: %1 = unrolled.table(%x, %y, %z, %0) rows=[[1, 2, 1, 0], [2, 1, 2, 1]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT{LITERAL}: %2 = unrolled.table(%x, %y, %w, %0) rows=[[1, 2, 3, 0], [2, 1, 1, 1]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: }

// -----

// Unchanged: the tables share one variable.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%w = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.table(%x, %y) rows=[[1, 2], [2, 1], [3, 3]] : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.table(%x, %w) rows=[[1, 3], [2, 1], [3, 2]] : !unrolled.bool
unrolled.require(%1)

// CHECK: %w = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT{LITERAL}: %0 = unrolled.table(%x, %y) rows=[[1, 2], [2, 1], [3, 3]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT{LITERAL}: %1 = unrolled.table(%x, %w) rows=[[1, 3], [2, 1], [3, 2]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: }
