// RUN: eprime-opt %s --split-input-file -p 'unrolled-bound-expressions{max_int=1000}' | filecheck %s

// x * y >= 3 or a  →  a test that also holds of the capped product.
%x = unrolled.var : !unrolled.int<0 to 900>
%y = unrolled.var : !unrolled.int<0 to 900>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.product(%x, %y) : !unrolled.int<0 to 810000>
%1 = unrolled.in(%0) values=int<3 to 810000> : !unrolled.bool
%2 = unrolled.or(%a, %1) : !unrolled.bool
unrolled.require(%2)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.const : !unrolled.int<3>
// CHECK-NEXT: %1 = unrolled.min(%x, %0) : !unrolled.int<0 to 3>
// CHECK-NEXT: %2 = unrolled.min(%y, %0) : !unrolled.int<0 to 3>
// CHECK-NEXT: %3 = unrolled.product(%1, %2) : !unrolled.int<0 to 4, 6, 9>
// CHECK-NEXT: %4 = unrolled.in(%3) values=int<3 to 4, 6, 9> : !unrolled.bool
// CHECK-NEXT: %5 = unrolled.or(%a, %4) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%5)
// CHECK-NEXT: }

// -----

// Unchanged: the product is small.
%x = unrolled.var : !unrolled.int<0 to 900>
%k = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.const : !unrolled.int<3>
%1 = unrolled.mod(%x, %0) : !unrolled.int<0 to 2>
%2 = unrolled.product(%k, %1) : !unrolled.int<0 to 4, 6>
%3 = unrolled.in(%2) values=int<3 to 4, 6> : !unrolled.bool
%4 = unrolled.or(%a, %3) : !unrolled.bool
unrolled.require(%4)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.const : !unrolled.int<3>
// CHECK-NEXT: %1 = unrolled.mod(%x, %0) : !unrolled.int<0 to 2>
// CHECK-NEXT: %2 = unrolled.product(%k, %1) : !unrolled.int<0 to 4, 6>
// CHECK-NEXT: %3 = unrolled.in(%2) values=int<3 to 4, 6> : !unrolled.bool
// CHECK-NEXT: %4 = unrolled.or(%a, %3) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%4)
// CHECK-NEXT: }
