// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// count([x, y, far, 2], 2)  →  count([x, y], 2) + 1.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%far = unrolled.var : !unrolled.int<20 to 29>
%two = unrolled.const : !unrolled.int<2>
%e = unrolled.count(%x, %y, %far, %two) target=2 : !unrolled.int<0 to 4>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.count(%x, %y) target=2 : !unrolled.int<0 to 2>
// CHECK-NEXT: %1 = unrolled.sum(%0) coeffs=[1] constant=1 : !unrolled.int<1 to 3>
// CHECK-NEXT: unrolled.objective(%1) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: each item may or may not be 2.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.count(%x, %y) target=2 : !unrolled.int<0 to 2>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.count(%x, %y) target=2 : !unrolled.int<0 to 2>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
