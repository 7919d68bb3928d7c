// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// x / 10  →  0.
%x = unrolled.var : !unrolled.int<0 to 9>
%ten = unrolled.const : !unrolled.int<10>
%e = unrolled.div(%x, %ten) : !unrolled.int<0 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %0 = unrolled.const : !unrolled.int<0>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: x / 2 has several values.
%x = unrolled.var : !unrolled.int<0 to 9>
%two = unrolled.const : !unrolled.int<2>
%e = unrolled.div(%x, %two) : !unrolled.int<0 to 4>
unrolled.objective(%e) maximise=true

// CHECK: %x = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %two = unrolled.const : !unrolled.int<2>
// CHECK-NEXT: %e = unrolled.div(%x, %two) : !unrolled.int<0 to 4>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
