// RUN: eprime-opt %s --split-input-file -p canonicalize | filecheck %s

// require(a and b)  →  require(a), require(b).
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%e = unrolled.and(%a, %b) : !unrolled.bool
unrolled.require(%e)

// CHECK: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: unrolled.require(%a)
// CHECK-NEXT: unrolled.require(%b)
// CHECK-NEXT: }

// -----

// Unchanged: a disjunction.
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%0 = unrolled.or(%a, %b) : !unrolled.bool
unrolled.require(%0)

// CHECK: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.or(%a, %b) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: }
