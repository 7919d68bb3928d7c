// RUN: eprime-opt %s --split-input-file -p 'unrolled-restrict-logic{logic=QF_IDL}' | filecheck %s

// x - y + 2 * a <= 1  →  x - y <= 1 and (not a or x - y <= -1).
%x = unrolled.var : !unrolled.int<1 to 9>
%y = unrolled.var : !unrolled.int<1 to 9>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.compare(%x, %y, %a) coeffs=[1, -1, 2] relation="le" bound=1 : !unrolled.bool
unrolled.require(%0)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=1 : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.not(%a) : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
// CHECK-NEXT: %3 = unrolled.or(%1, %2) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: unrolled.require(%3)
// CHECK-NEXT: }

// -----

// Unchanged: a difference.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.in(%x) values=int<1 to 2> : !unrolled.bool
%1 = unrolled.in(%y) values=int<2 to 3> : !unrolled.bool
%2 = unrolled.or(%0, %1) : !unrolled.bool
unrolled.require(%2)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.in(%x) values=int<1 to 2> : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.in(%y) values=int<2 to 3> : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.or(%0, %1) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: }
