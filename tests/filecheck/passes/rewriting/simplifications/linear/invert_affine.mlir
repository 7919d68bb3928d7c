// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// 2 * x + 1 in {3, 7}  →  x in {1, 3}.
%x = unrolled.var : !unrolled.int<0 to 9>
%odd = unrolled.sum(%x) coeffs=[2] constant=1 : !unrolled.int<1 to 19>
%e = unrolled.in(%odd) values=int<3, 7> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %x = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.in(%x) values=int<1, 3> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the sum has several terms.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%z = unrolled.var : !unrolled.int<-4 to 4>
%total = unrolled.sum(%x, %y, %z) coeffs=[1, 1, 1] constant=0 : !unrolled.int<-4 to 22>
%e = unrolled.in(%total) values=int<3, 7> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %z = unrolled.var : !unrolled.int<-4 to 4>
// CHECK-NEXT: %total = unrolled.sum(%x, %y, %z) coeffs=[1, 1, 1] constant=0 : !unrolled.int<-4 to 22>
// CHECK-NEXT: %e = unrolled.in(%total) values=int<3, 7> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
