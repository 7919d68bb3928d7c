// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// x = 12  →  false.
%x = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.in(%x) values=int<12> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %0 = unrolled.const : !unrolled.int<0>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: x may or may not be 9.
%x = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.in(%x) values=int<9> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %x = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.in(%x) values=int<9> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
