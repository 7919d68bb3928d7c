// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// not (x <= 2)  →  x >= 3.
%x = unrolled.var : !unrolled.int<0 to 9>
%low = unrolled.in(%x) values=int<0 to 2> : !unrolled.bool
%e = unrolled.not(%low) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %x = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.in(%x) values=int<3 to 9> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: a test that is not negated.
%x = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.in(%x) values=int<0 to 2> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %x = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.in(%x) values=int<0 to 2> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
