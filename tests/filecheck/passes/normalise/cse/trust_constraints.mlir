// RUN: eprime-opt %s --split-input-file -p unrolled-identical-cse | filecheck %s

// x < y, x < y or a  →  x < y.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.or(%a, %0) : !unrolled.bool
unrolled.require(%1)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: }

// -----

// Unchanged: x < y is not required on its own.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
%1 = unrolled.or(%b, %0) : !unrolled.bool
unrolled.require(%1)
%2 = unrolled.or(%a, %0) : !unrolled.bool
unrolled.require(%2)

// CHECK: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.or(%b, %0) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: %2 = unrolled.or(%a, %0) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: }
