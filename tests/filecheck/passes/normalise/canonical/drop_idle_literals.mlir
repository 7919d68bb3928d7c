// RUN: eprime-opt %s --split-input-file -p canonicalize | filecheck %s

// or(a, b, a)  →  or(a, b).
%a = flat.var : !unrolled.bool
%b = flat.var : !unrolled.bool
flat.or(%a, %b, %a)

// CHECK: %b = flat.var : !unrolled.bool
// CHECK-NEXT: flat.or(%a, %b)
// CHECK-NEXT: }

// -----

// Unchanged: the last a is the control literal.
%a = flat.var : !unrolled.bool
%b = flat.var : !unrolled.bool
flat.or(%a, %b, %a) mode="iff"

// CHECK: %b = flat.var : !unrolled.bool
// CHECK-NEXT: flat.or(%a, %b, %a) mode="iff"
// CHECK-NEXT: }
