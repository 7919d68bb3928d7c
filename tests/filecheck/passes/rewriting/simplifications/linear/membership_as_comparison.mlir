// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// x - y in -9..5  →  x - y <= 5.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%gap = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-9 to 9>
%e = unrolled.in(%gap) values=int<-9 to 5> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=5 : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: no one comparison gives this set.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%gap = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-9 to 9>
%e = unrolled.in(%gap) values=int<-5, 0, 5> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %gap = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-9 to 9>
// CHECK-NEXT: %e = unrolled.in(%gap) values=int<-5, 0, 5> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
