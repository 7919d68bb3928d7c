// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// x - y in {-2, 2}  →  x - y = -2 or x - y = 2.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%gap = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-9 to 9>
%e = unrolled.in(%gap) values=int<-2, 2> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=-2 : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=2 : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.or(%0, %1) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%2) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the sum has three terms.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%z = unrolled.var : !unrolled.int<-4 to 4>
%total = unrolled.sum(%x, %y, %z) coeffs=[1, 1, 1] constant=0 : !unrolled.int<-4 to 22>
%e = unrolled.in(%total) values=int<-2, 2> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %z = unrolled.var : !unrolled.int<-4 to 4>
// CHECK-NEXT: %total = unrolled.sum(%x, %y, %z) coeffs=[1, 1, 1] constant=0 : !unrolled.int<-4 to 22>
// CHECK-NEXT: %e = unrolled.in(%total) values=int<-2, 2> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
