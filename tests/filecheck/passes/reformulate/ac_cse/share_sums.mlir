// RUN: eprime-opt %s --split-input-file -p unrolled-ac-cse | filecheck %s

// x + y + z <= 6, x + y + w <= 5  →  t = x + y, z + t <= 6, w + t <= 5.
%x = unrolled.var : !unrolled.int<0 to 5>
%y = unrolled.var : !unrolled.int<0 to 5>
%z = unrolled.var : !unrolled.int<0 to 5>
%w = unrolled.var : !unrolled.int<0 to 5>
%0 = unrolled.compare(%x, %y, %z) coeffs=[1, 1, 1] relation="le" bound=6 : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.compare(%x, %y, %w) coeffs=[1, 1, 1] relation="le" bound=5 : !unrolled.bool
unrolled.require(%1)

// CHECK: %0 = unrolled.var : !unrolled.int<0 to 5>
// CHECK-NEXT: %1 = unrolled.compare(%x, %y, %0) coeffs=[1, 1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: %2 = unrolled.compare(%z, %0) coeffs=[1, 1] relation="le" bound=6 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: %3 = unrolled.compare(%w, %0) coeffs=[1, 1] relation="le" bound=5 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%3)
// CHECK-NEXT: }

// -----

// Unchanged: x and y have other ratios.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%w = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.compare(%x, %y, %z) coeffs=[1, 1, 1] relation="le" bound=6 : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.compare(%x, %y, %w) coeffs=[1, 2, 1] relation="le" bound=7 : !unrolled.bool
unrolled.require(%1)

// CHECK: %w = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y, %z) coeffs=[1, 1, 1] relation="le" bound=6 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: %1 = unrolled.compare(%x, %y, %w) coeffs=[1, 2, 1] relation="le" bound=7 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: }
