// RUN: eprime-opt %s --split-input-file -p unrolled-name-subterms | filecheck %s

// x < y or a  →  c <-> x < y, c or a.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
%1 = unrolled.or(%a, %0) : !unrolled.bool
unrolled.require(%1)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.var : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.iff(%1, %0) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: %3 = unrolled.or(%a, %1) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%3)
// CHECK-NEXT: }

// -----

// Unchanged: literals need no name.
%x = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.in(%x) values=int<2> : !unrolled.bool
%1 = unrolled.not(%a) : !unrolled.bool
%2 = unrolled.or(%0, %1) : !unrolled.bool
unrolled.require(%2)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.in(%x) values=int<2> : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.not(%a) : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.or(%0, %1) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: }
