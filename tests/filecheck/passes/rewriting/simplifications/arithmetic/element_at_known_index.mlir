// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// [x, y, z][2]  →  y.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%z = unrolled.var : !unrolled.int<-4 to 4>
%two = unrolled.const : !unrolled.int<2>
%e = unrolled.element(%two, %x, %y, %z) first=1 : !unrolled.int<-4 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: unrolled.objective(%y) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the index is a variable.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%i = unrolled.var : !unrolled.int<1 to 2>
%e = unrolled.element(%i, %x, %y) first=1 : !unrolled.int<0 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %i = unrolled.var : !unrolled.int<1 to 2>
// CHECK-NEXT: %e = unrolled.element(%i, %x, %y) first=1 : !unrolled.int<0 to 9>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
