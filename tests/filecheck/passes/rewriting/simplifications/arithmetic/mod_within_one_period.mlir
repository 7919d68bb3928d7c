// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// far % 10  →  far - 20.
%far = unrolled.var : !unrolled.int<20 to 29>
%ten = unrolled.const : !unrolled.int<10>
%e = unrolled.mod(%far, %ten) : !unrolled.int<0 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %far = unrolled.var : !unrolled.int<20 to 29>
// CHECK-NEXT: %0 = unrolled.sum(%far) coeffs=[1] constant=-20 : !unrolled.int<0 to 9>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the dividend spans several periods.
%far = unrolled.var : !unrolled.int<20 to 29>
%two = unrolled.const : !unrolled.int<2>
%e = unrolled.mod(%far, %two) : !unrolled.int<0 to 1>
unrolled.objective(%e) maximise=true

// CHECK: %far = unrolled.var : !unrolled.int<20 to 29>
// CHECK-NEXT: %two = unrolled.const : !unrolled.int<2>
// CHECK-NEXT: %e = unrolled.mod(%far, %two) : !unrolled.int<0 to 1>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
