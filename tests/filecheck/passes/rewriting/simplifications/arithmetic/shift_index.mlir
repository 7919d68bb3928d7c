// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// M[i + 1], indexed from 2  →  M[i], indexed from 1.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%i = unrolled.var : !unrolled.int<1 to 2>
%next = unrolled.sum(%i) coeffs=[1] constant=1 : !unrolled.int<2 to 3>
%e = unrolled.element(%next, %x, %y) first=2 : !unrolled.int<0 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %i = unrolled.var : !unrolled.int<1 to 2>
// CHECK-NEXT: %0 = unrolled.element(%i, %x, %y) first=1 : !unrolled.int<0 to 9>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the index is scaled.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%z = unrolled.var : !unrolled.int<-4 to 4>
%k = unrolled.var : !unrolled.int<1 to 3>
%twice = unrolled.sum(%k) coeffs=[2] constant=0 : !unrolled.int<2, 4, 6>
%e = unrolled.element(%twice, %x, %x, %y, %x, %z) first=2 : !unrolled.int<-4 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %k = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %twice = unrolled.sum(%k) coeffs=[2] constant=0 : !unrolled.int<2, 4, 6>
// CHECK-NEXT: %e = unrolled.element(%twice, %x, %x, %y, %x, %z) first=2 : !unrolled.int<-4 to 9>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
