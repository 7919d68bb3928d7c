// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// x * 2 * y  →  2 * (x * y).
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%two = unrolled.const : !unrolled.int<2>
%e = unrolled.product(%x, %two, %y) : !unrolled.int<0 to 162>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.product(%x, %y) : !unrolled.int<0 to 10, 12, 14 to 16, 18, 20 to 21, 24 to 25, 27 to 28, 30, 32, 35 to 36, 40, 42, 45, 48 to 49, 54, 56, 63 to 64, 72, 81>
// CHECK-NEXT: %1 = unrolled.sum(%0) coeffs=[2] constant=0 : !unrolled.int<0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 24, 28, 30, 32, 36, 40, 42, 48, 50, 54, 56, 60, 64, 70, 72, 80, 84, 90, 96, 98, 108, 112, 126, 128, 144, 162>
// CHECK-NEXT: unrolled.objective(%1) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: a product of two integer variables.
%i = unrolled.var : !unrolled.int<1 to 2>
%k = unrolled.var : !unrolled.int<1 to 3>
%e = unrolled.product(%i, %k) : !unrolled.int<1 to 4, 6>
unrolled.objective(%e) maximise=true

// CHECK: %k = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %e = unrolled.product(%i, %k) : !unrolled.int<1 to 4, 6>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
