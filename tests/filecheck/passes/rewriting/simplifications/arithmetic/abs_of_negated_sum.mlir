// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// |y - x|  →  |x - y|.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%back = unrolled.sum(%x, %y) coeffs=[-1, 1] constant=0 : !unrolled.int<-9 to 9>
%e = unrolled.abs(%back) : !unrolled.int<0 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-9 to 9>
// CHECK-NEXT: %1 = unrolled.abs(%0) : !unrolled.int<0 to 9>
// CHECK-NEXT: unrolled.objective(%1) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the first coefficient is positive.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%gap = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-9 to 9>
%e = unrolled.abs(%gap) : !unrolled.int<0 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %gap = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-9 to 9>
// CHECK-NEXT: %e = unrolled.abs(%gap) : !unrolled.int<0 to 9>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
