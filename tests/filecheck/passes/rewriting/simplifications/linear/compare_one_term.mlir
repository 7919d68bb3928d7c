// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// y <= 3  →  a test of y.
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.compare(%y) coeffs=[1] relation="le" bound=3 : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.in(%y) values=int<0 to 3> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: there are two terms.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.compare(%x, %y) coeffs=[1, 1] relation="le" bound=3 : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.compare(%x, %y) coeffs=[1, 1] relation="le" bound=3 : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
