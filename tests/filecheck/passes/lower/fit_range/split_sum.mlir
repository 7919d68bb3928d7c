// RUN: eprime-opt %s --split-input-file -p 'flat-fit-range{max_int=1000}' | filecheck %s

// 1027 * x + 2049 * y <= 5000  →  two sums with a carry.
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
flat.linear(%x, %y) coeffs=[1027, 2049] relation="le" bound=5000

// CHECK: %0 = flat.var : !unrolled.int<0 to 1>
// CHECK-NEXT: %1 = flat.var : !unrolled.int<0 to 127>
// CHECK-NEXT: flat.linear(%x, %y, %0, %1) coeffs=[3, 1, -128, 1] relation="eq" bound=8
// CHECK-NEXT: flat.linear(%x, %y, %0) coeffs=[8, 16, 1] relation="le" bound=39
// CHECK-NEXT: }

// -----

// Unchanged: the sum fits.
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
flat.linear(%x, %y) coeffs=[7, 9] relation="le" bound=30

// CHECK: %y = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT: flat.linear(%x, %y) coeffs=[7, 9] relation="le" bound=30
// CHECK-NEXT: }
