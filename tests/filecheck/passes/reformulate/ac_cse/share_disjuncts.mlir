// RUN: eprime-opt %s --split-input-file -p unrolled-ac-cse | filecheck %s

// or(a, b, c), or(a, b, d)  →  t = or(a, b), or(c, t), or(d, t).
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%c = unrolled.var : !unrolled.bool
%d = unrolled.var : !unrolled.bool
%0 = unrolled.or(%a, %b, %c) : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.or(%a, %b, %d) : !unrolled.bool
unrolled.require(%1)

// CHECK: %d = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.or(%a, %b) : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.or(%c, %0) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: %2 = unrolled.or(%d, %0) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: }

// -----

// Unchanged: the clauses share one literal.
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%c = unrolled.var : !unrolled.bool
%d = unrolled.var : !unrolled.bool
%0 = unrolled.or(%a, %b, %c) : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.not(%b) : !unrolled.bool
%2 = unrolled.or(%a, %d, %1) : !unrolled.bool
unrolled.require(%2)

// CHECK: %d = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.or(%a, %b, %c) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: %1 = unrolled.not(%b) : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.or(%a, %d, %1) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: }
