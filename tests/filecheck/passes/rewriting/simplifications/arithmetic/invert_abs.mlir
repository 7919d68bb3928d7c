// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// |z| = 2  →  z in {-2, 2}.
%z = unrolled.var : !unrolled.int<-4 to 4>
%size = unrolled.abs(%z) : !unrolled.int<0 to 4>
%e = unrolled.in(%size) values=int<2> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %z = unrolled.var : !unrolled.int<-4 to 4>
// CHECK-NEXT: %0 = unrolled.in(%z) values=int<-2, 2> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: an absolute value that is not tested.
%z = unrolled.var : !unrolled.int<-4 to 4>
%e = unrolled.abs(%z) : !unrolled.int<0 to 4>
unrolled.objective(%e) maximise=true

// CHECK: %z = unrolled.var : !unrolled.int<-4 to 4>
// CHECK-NEXT: %e = unrolled.abs(%z) : !unrolled.int<0 to 4>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
