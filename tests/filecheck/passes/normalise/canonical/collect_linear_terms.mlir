// RUN: eprime-opt %s --split-input-file -p canonicalize | filecheck %s

// x + y + x <= 7  →  2 * x + y <= 7.
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
flat.linear(%x, %y, %x) coeffs=[1, 1, 1] relation="le" bound=7

// CHECK: %y = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT: flat.linear(%x, %y) coeffs=[2, 1] relation="le" bound=7
// CHECK-NEXT: }

// -----

// Unchanged: no term is repeated.
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
flat.linear(%x, %y) coeffs=[2, 1] relation="le" bound=7

// CHECK: %y = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT: flat.linear(%x, %y) coeffs=[2, 1] relation="le" bound=7
// CHECK-NEXT: }
