// RUN: eprime-opt %s --split-input-file -p 'unrolled-bound-expressions{max_int=1000}' | filecheck %s

// x * y < k + 2 or a  →  each factor is capped.
%x = unrolled.var : !unrolled.int<0 to 900>
%y = unrolled.var : !unrolled.int<0 to 900>
%k = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.product(%x, %y) : !unrolled.int<0 to 810000>
%1 = unrolled.compare(%k, %0) coeffs=[-1, 1] relation="le" bound=1 : !unrolled.bool
%2 = unrolled.or(%a, %1) : !unrolled.bool
unrolled.require(%2)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.const : !unrolled.int<5>
// CHECK-NEXT: %1 = unrolled.min(%x, %0) : !unrolled.int<0 to 5>
// CHECK-NEXT: %2 = unrolled.min(%y, %0) : !unrolled.int<0 to 5>
// CHECK-NEXT: %3 = unrolled.product(%1, %2) : !unrolled.int<0 to 6, 8 to 10, 12, 15 to 16, 20, 25>
// CHECK-NEXT: %4 = unrolled.min(%0, %3) : !unrolled.int<0 to 5>
// CHECK-NEXT: %5 = unrolled.compare(%k, %4) coeffs=[-1, 1] relation="le" bound=1 : !unrolled.bool
// CHECK-NEXT: %6 = unrolled.or(%a, %5) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%6)
// CHECK-NEXT: }

// -----

// Unchanged: the product is small.
%x = unrolled.var : !unrolled.int<0 to 900>
%k = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.product(%k, %k) : !unrolled.int<1, 4, 9>
%1 = unrolled.compare(%x, %0) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
%2 = unrolled.or(%a, %1) : !unrolled.bool
unrolled.require(%2)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.product(%k, %k) : !unrolled.int<1, 4, 9>
// CHECK-NEXT: %1 = unrolled.compare(%x, %0) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.or(%a, %1) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: }
