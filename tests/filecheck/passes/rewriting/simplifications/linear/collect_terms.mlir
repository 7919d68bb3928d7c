// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// 3 * (x - y) + y + 2  →  3 * x - 2 * y + 2.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%two = unrolled.const : !unrolled.int<2>
%gap = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-9 to 9>
%e = unrolled.sum(%gap, %y, %two) coeffs=[3, 1, 1] constant=0 : !unrolled.int<-25 to 38>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.sum(%x, %y) coeffs=[3, -2] constant=2 : !unrolled.int<-16 to 29>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: each variable occurs once.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.sum(%x, %y) coeffs=[3, -2] constant=2 : !unrolled.int<-16 to 29>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.sum(%x, %y) coeffs=[3, -2] constant=2 : !unrolled.int<-16 to 29>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
