// RUN: eprime-opt %s --split-input-file -p unrolled-active-cse | filecheck %s

// x = y ... x != y  →  x = y ... not (x = y).
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
%1 = unrolled.or(%a, %0) : !unrolled.bool
unrolled.require(%1)
%2 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%3 = unrolled.or(%b, %2) : !unrolled.bool
unrolled.require(%3)

// CHECK: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.or(%a, %0) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: %2 = unrolled.not(%0) : !unrolled.bool
// CHECK-NEXT: %3 = unrolled.or(%b, %2) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%3)
// CHECK-NEXT: }

// -----

// Unchanged: the comparisons are not opposite.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
%1 = unrolled.or(%a, %0) : !unrolled.bool
unrolled.require(%1)
%2 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=1 : !unrolled.bool
%3 = unrolled.or(%b, %2) : !unrolled.bool
unrolled.require(%3)

// CHECK: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.or(%a, %0) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: %2 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=1 : !unrolled.bool
// CHECK-NEXT: %3 = unrolled.or(%b, %2) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%3)
// CHECK-NEXT: }
