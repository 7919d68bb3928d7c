// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// not true  →  false.
%one = unrolled.const : !unrolled.int<1>
%e = unrolled.not(%one) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %0 = unrolled.const : !unrolled.int<0>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the negation of a variable.
%a = unrolled.var : !unrolled.bool
%e = unrolled.not(%a) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %e = unrolled.not(%a) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
