// RUN: eprime-opt %s --split-input-file -p 'unrolled-restrict-logic{logic=QF_IDL}' | filecheck %s

// x * y != 2  →  a test of the bits that a multiplier gives.
%x = unrolled.var : !unrolled.int<1 to 2>
%y = unrolled.var : !unrolled.int<1 to 2>
%0 = unrolled.product(%x, %y) : !unrolled.int<1 to 2, 4>
%1 = unrolled.in(%0) values=int<1, 4> : !unrolled.bool
unrolled.require(%1)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 2>
// CHECK-NEXT: %0 = unrolled.in(%x) values=int<2> : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.in(%y) values=int<2> : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.and(%0, %1) : !unrolled.bool
// CHECK-NEXT: %3 = unrolled.iff(%0, %2) : !unrolled.bool
// CHECK-NEXT: %4 = unrolled.iff(%1, %3) : !unrolled.bool
// CHECK-NEXT: %5 = unrolled.not(%4) : !unrolled.bool
// CHECK-NEXT: %6 = unrolled.or(%0, %1) : !unrolled.bool
// CHECK-NEXT: %7 = unrolled.and(%0, %1, %6) : !unrolled.bool
// CHECK-NEXT: %8 = unrolled.or(%2, %7) : !unrolled.bool
// CHECK-NEXT: %9 = unrolled.in(%x) values=int<1> : !unrolled.bool
// CHECK-NEXT: %10 = unrolled.in(%y) values=int<1> : !unrolled.bool
// CHECK-NEXT: %11 = unrolled.or(%9, %10) : !unrolled.bool
// CHECK-NEXT: %12 = unrolled.and(%9, %10) : !unrolled.bool
// CHECK-NEXT: %13 = unrolled.or(%9, %10, %12) : !unrolled.bool
// CHECK-NEXT: %14 = unrolled.and(%5, %11, %13) : !unrolled.bool
// CHECK-NEXT: %15 = unrolled.and(%4, %8) : !unrolled.bool
// CHECK-NEXT: %16 = unrolled.or(%14, %15) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%16)
// CHECK-NEXT: }

// -----

// Unchanged: there is no product.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
unrolled.require(%0)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: }
