// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// not a <-> b  →  not (a <-> b).
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%not_a = unrolled.not(%a) : !unrolled.bool
%e = unrolled.iff(%not_a, %b) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.iff(%a, %b) : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.not(%0) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%1) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: an equivalence of two variables.
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%e = unrolled.iff(%a, %b) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %e = unrolled.iff(%a, %b) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
