// RUN: eprime-opt %s --split-input-file -p unrolled-aggregate | filecheck %s

// x != y, y != z, x != z  →  alldiff(x, y, z).
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.compare(%y, %z) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%1)
%2 = unrolled.compare(%x, %z) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%2)

// CHECK: %z = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.alldiff(%x, %y, %z) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: }

// -----

// Unchanged: x and z may be equal.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.compare(%y, %z) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%1)

// CHECK: %z = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: %1 = unrolled.compare(%y, %z) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: }
