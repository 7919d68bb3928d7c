// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// 2 * x + 4 * y <= 7  →  x + 2 * y <= 3.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.compare(%x, %y) coeffs=[2, 4] relation="le" bound=7 : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, 2] relation="le" bound=3 : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the coefficients are coprime.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.compare(%x, %y) coeffs=[2, 3] relation="le" bound=7 : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.compare(%x, %y) coeffs=[2, 3] relation="le" bound=7 : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
