// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// not not a  →  a.
%a = unrolled.var : !unrolled.bool
%not_a = unrolled.not(%a) : !unrolled.bool
%e = unrolled.not(%not_a) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%a) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: a single negation.
%a = unrolled.var : !unrolled.bool
%e = unrolled.not(%a) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %e = unrolled.not(%a) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
