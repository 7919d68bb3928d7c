// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// x + y <= 20  →  true.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.compare(%x, %y) coeffs=[1, 1] relation="le" bound=20 : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %0 = unrolled.const : !unrolled.int<1>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: x + y can be 17.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.compare(%x, %y) coeffs=[1, 1] relation="le" bound=16 : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.compare(%x, %y) coeffs=[1, 1] relation="le" bound=16 : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
