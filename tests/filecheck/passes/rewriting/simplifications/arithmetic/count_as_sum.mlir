// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// count([i, j], 1)  →  (i = 1) + (j = 1).
%i = unrolled.var : !unrolled.int<1 to 2>
%j = unrolled.var : !unrolled.int<1 to 2>
%e = unrolled.count(%i, %j) target=1 : !unrolled.int<0 to 2>
unrolled.objective(%e) maximise=true

// CHECK: %j = unrolled.var : !unrolled.int<1 to 2>
// CHECK-NEXT: %0 = unrolled.in(%i) values=int<1> : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.in(%j) values=int<1> : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.sum(%0, %1) coeffs=[1, 1] constant=0 : !unrolled.int<0 to 2>
// CHECK-NEXT: unrolled.objective(%2) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: one item has three values.
%i = unrolled.var : !unrolled.int<1 to 2>
%k = unrolled.var : !unrolled.int<1 to 3>
%e = unrolled.count(%i, %k) target=1 : !unrolled.int<0 to 2>
unrolled.objective(%e) maximise=true

// CHECK: %k = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %e = unrolled.count(%i, %k) target=1 : !unrolled.int<0 to 2>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
