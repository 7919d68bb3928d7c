// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// not (a and b)  →  not a or not b.
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%both = unrolled.and(%a, %b) : !unrolled.bool
%e = unrolled.not(%both) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.not(%a) : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.not(%b) : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.or(%0, %1) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%2) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the negation of an equivalence.
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%alike = unrolled.iff(%a, %b) : !unrolled.bool
%e = unrolled.not(%alike) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %alike = unrolled.iff(%a, %b) : !unrolled.bool
// CHECK-NEXT: %e = unrolled.not(%alike) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
