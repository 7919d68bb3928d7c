// RUN: eprime-opt %s --split-input-file -p unrolled-active-cse | filecheck %s

// s = x - y ... 2 * y - 2 * x + 1  →  s ... 1 - 2 * s.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-2 to 2>
%1 = unrolled.sum(%x, %y) coeffs=[-2, 2] constant=1 : !unrolled.int<-3 to 5>
unrolled.objective(%0, %1) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-2 to 2>
// CHECK-NEXT: %1 = unrolled.sum(%0) coeffs=[-2] constant=1 : !unrolled.int<-3 to 5>
// CHECK-NEXT: unrolled.objective(%0, %1) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: neither sum is a multiple of the other.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-2 to 2>
%1 = unrolled.sum(%x, %y) coeffs=[-1, 2] constant=0 : !unrolled.int<-1 to 5>
unrolled.objective(%0, %1) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-2 to 2>
// CHECK-NEXT: %1 = unrolled.sum(%x, %y) coeffs=[-1, 2] constant=0 : !unrolled.int<-1 to 5>
// CHECK-NEXT: unrolled.objective(%0, %1) maximise=true
// CHECK-NEXT: }
