// RUN: eprime-opt %s --split-input-file -p 'unrolled-decompose{native=max,table}' | filecheck %s

// x ** y  →  r, with a table of (x, y, r).
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.pow(%x, %y) : !unrolled.int<1 to 4, 8 to 9, 27>
unrolled.objective(%0) maximise=true

// CHECK: %0 = unrolled.var : !unrolled.int<1 to 4, 8 to 9, 27>
// CHECK-NEXT{LITERAL}: %1 = unrolled.table(%x, %y, %0) rows=[[1, 1, 1], [1, 2, 1], [1, 3, 1], [2, 1, 2], [2, 2, 4], [2, 3, 8], [3, 1, 3], [3, 2, 9], [3, 3, 27]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the back end has max.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
unrolled.objective(%0) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }
