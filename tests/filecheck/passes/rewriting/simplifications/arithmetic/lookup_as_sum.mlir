// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// [3, 5][j]  →  2 * j + 1.
%j = unrolled.var : !unrolled.int<1 to 2>
%e = unrolled.lookup(%j) first=1 entries=[3, 5] : !unrolled.int<3 to 5>
unrolled.objective(%e) maximise=true

// CHECK: %j = unrolled.var : !unrolled.int<1 to 2>
// CHECK-NEXT: %0 = unrolled.sum(%j) coeffs=[2] constant=1 : !unrolled.int<3, 5>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the entries are not evenly spaced.
%k = unrolled.var : !unrolled.int<1 to 3>
%e = unrolled.lookup(%k) first=1 entries=[3, 5, 8] : !unrolled.int<3, 5, 8>
unrolled.objective(%e) maximise=true

// CHECK: %k = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %e = unrolled.lookup(%k) first=1 entries=[3, 5, 8] : !unrolled.int<3, 5, 8>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
