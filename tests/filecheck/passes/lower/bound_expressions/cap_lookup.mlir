// RUN: eprime-opt %s --split-input-file -p 'unrolled-bound-expressions{max_int=1000}' | filecheck %s

// An entry of 70000 that is compared with at most 7  →  7.
%k = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.lookup(%k) first=1 entries=[4, 70000, 9] : !unrolled.int<4, 9, 70000>
%1 = unrolled.compare(%k, %0) coeffs=[-1, 1] relation="le" bound=3 : !unrolled.bool
%2 = unrolled.or(%a, %1) : !unrolled.bool
unrolled.require(%2)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.lookup(%k) first=1 entries=[4, 7, 7] : !unrolled.int<4, 7>
// CHECK-NEXT: %1 = unrolled.compare(%k, %0) coeffs=[-1, 1] relation="le" bound=3 : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.or(%a, %1) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: }

// -----

// Unchanged: the entries are small.
%k = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.lookup(%k) first=1 entries=[4, 70, 9] : !unrolled.int<4, 9, 70>
%1 = unrolled.compare(%k, %0) coeffs=[-1, 1] relation="le" bound=3 : !unrolled.bool
%2 = unrolled.or(%a, %1) : !unrolled.bool
unrolled.require(%2)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.lookup(%k) first=1 entries=[4, 70, 9] : !unrolled.int<4, 9, 70>
// CHECK-NEXT: %1 = unrolled.compare(%k, %0) coeffs=[-1, 1] relation="le" bound=3 : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.or(%a, %1) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: }
