// RUN: eprime-opt %s --split-input-file -p 'unrolled-filter-domains{delete=true}' | filecheck %s

// x < y < z leaves each one value  →  those values.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
unrolled.objective(%x, %y, %z) maximise=true
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.compare(%y, %z) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
unrolled.require(%1)

// CHECK: %0 = unrolled.const : !unrolled.int<1>
// CHECK-NEXT: %1 = unrolled.const : !unrolled.int<2>
// CHECK-NEXT: %2 = unrolled.const : !unrolled.int<3>
// CHECK-NEXT: unrolled.objective(%0, %1, %2) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: every value has a solution.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%0)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: }
