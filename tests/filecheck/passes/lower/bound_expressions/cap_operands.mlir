// RUN: eprime-opt %s --split-input-file -p 'unrolled-bound-expressions{max_int=1000}' | filecheck %s

// x + y = 10 or a  →  min(x, 11) + min(y, 11) = 10 or a.
%x = unrolled.var : !unrolled.int<0 to 900>
%y = unrolled.var : !unrolled.int<0 to 900>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.compare(%x, %y) coeffs=[1, 1] relation="eq" bound=10 : !unrolled.bool
%1 = unrolled.or(%a, %0) : !unrolled.bool
unrolled.require(%1)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.const : !unrolled.int<11>
// CHECK-NEXT: %1 = unrolled.min(%x, %0) : !unrolled.int<0 to 11>
// CHECK-NEXT: %2 = unrolled.min(%y, %0) : !unrolled.int<0 to 11>
// CHECK-NEXT: %3 = unrolled.compare(%1, %2) coeffs=[1, 1] relation="eq" bound=10 : !unrolled.bool
// CHECK-NEXT: %4 = unrolled.or(%a, %3) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%4)
// CHECK-NEXT: }

// -----

// Unchanged: the sum cannot pass the limit.
%x = unrolled.var : !unrolled.int<0 to 900>
%k = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.const : !unrolled.int<10>
%1 = unrolled.div(%x, %0) : !unrolled.int<0 to 90>
%2 = unrolled.compare(%k, %1) coeffs=[1, 1] relation="eq" bound=10 : !unrolled.bool
%3 = unrolled.or(%a, %2) : !unrolled.bool
unrolled.require(%3)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.const : !unrolled.int<10>
// CHECK-NEXT: %1 = unrolled.div(%x, %0) : !unrolled.int<0 to 90>
// CHECK-NEXT: %2 = unrolled.compare(%k, %1) coeffs=[1, 1] relation="eq" bound=10 : !unrolled.bool
// CHECK-NEXT: %3 = unrolled.or(%a, %2) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%3)
// CHECK-NEXT: }
