// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// b = c  →  b <-> c.
%b = unrolled.var : !unrolled.bool
%c = unrolled.var : !unrolled.bool
%e = unrolled.compare(%b, %c) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %c = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.iff(%b, %c) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: integers that can be equal.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
