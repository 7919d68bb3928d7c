// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// x <= 2 or x = 8  →  one test.
%x = unrolled.var : !unrolled.int<0 to 9>
%low = unrolled.in(%x) values=int<0 to 2> : !unrolled.bool
%high = unrolled.in(%x) values=int<8> : !unrolled.bool
%e = unrolled.or(%low, %high) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %x = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.in(%x) values=int<0 to 2, 8> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: tests of different variables.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%low = unrolled.in(%x) values=int<0 to 2> : !unrolled.bool
%other = unrolled.in(%y) values=int<8> : !unrolled.bool
%e = unrolled.or(%low, %other) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %low = unrolled.in(%x) values=int<0 to 2> : !unrolled.bool
// CHECK-NEXT: %other = unrolled.in(%y) values=int<8> : !unrolled.bool
// CHECK-NEXT: %e = unrolled.or(%low, %other) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
