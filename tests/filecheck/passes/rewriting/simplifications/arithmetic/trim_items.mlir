// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// [y, z, far][i]  →  [y, z][i].
%y = unrolled.var : !unrolled.int<0 to 9>
%z = unrolled.var : !unrolled.int<-4 to 4>
%far = unrolled.var : !unrolled.int<20 to 29>
%i = unrolled.var : !unrolled.int<1 to 2>
%e = unrolled.element(%i, %y, %z, %far) first=1 : !unrolled.int<-4 to 29>
unrolled.objective(%e) maximise=true

// CHECK: %i = unrolled.var : !unrolled.int<1 to 2>
// CHECK-NEXT: %0 = unrolled.element(%i, %y, %z) first=1 : !unrolled.int<-4 to 9>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the index reaches every item.
%y = unrolled.var : !unrolled.int<0 to 9>
%z = unrolled.var : !unrolled.int<-4 to 4>
%i = unrolled.var : !unrolled.int<1 to 2>
%e = unrolled.element(%i, %y, %z) first=1 : !unrolled.int<-4 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %i = unrolled.var : !unrolled.int<1 to 2>
// CHECK-NEXT: %e = unrolled.element(%i, %y, %z) first=1 : !unrolled.int<-4 to 9>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
