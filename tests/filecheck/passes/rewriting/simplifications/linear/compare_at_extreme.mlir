// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// x + y <= 0  →  x = 0 and y = 0.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.compare(%x, %y) coeffs=[1, 1] relation="le" bound=0 : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.in(%x) values=int<0> : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.in(%y) values=int<0> : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.and(%0, %1) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%2) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: either term may be 1.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.compare(%x, %y) coeffs=[1, 1] relation="le" bound=1 : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.compare(%x, %y) coeffs=[1, 1] relation="le" bound=1 : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
