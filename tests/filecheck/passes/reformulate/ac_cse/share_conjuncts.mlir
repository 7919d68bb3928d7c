// RUN: eprime-opt %s --split-input-file -p unrolled-ac-cse | filecheck %s

// and(a, b, c) ... and(a, b, d)  →  t = and(a, b), and(c, t) ... and(d, t).
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%c = unrolled.var : !unrolled.bool
%d = unrolled.var : !unrolled.bool
%0 = unrolled.and(%a, %b, %c) : !unrolled.bool
%1 = unrolled.and(%a, %b, %d) : !unrolled.bool
unrolled.objective(%0, %1) maximise=true

// CHECK: %d = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.and(%a, %b) : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.and(%c, %0) : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.and(%d, %0) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%1, %2) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the second is a disjunction.
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%c = unrolled.var : !unrolled.bool
%d = unrolled.var : !unrolled.bool
%0 = unrolled.and(%a, %b, %c) : !unrolled.bool
%1 = unrolled.or(%a, %b, %d) : !unrolled.bool
unrolled.objective(%0, %1) maximise=true

// CHECK: %d = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.and(%a, %b, %c) : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.or(%a, %b, %d) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0, %1) maximise=true
// CHECK-NEXT: }
