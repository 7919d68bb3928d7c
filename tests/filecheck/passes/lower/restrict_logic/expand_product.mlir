// RUN: eprime-opt %s --split-input-file -p 'unrolled-restrict-logic{logic=QF_LIA}' | filecheck %s

// x * y  →  a sum of x times each bit of y.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
unrolled.objective(%0) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.in(%y) values=int<2> : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.in(%y) values=int<3> : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.product(%x, %0) : !unrolled.int<0 to 3>
// CHECK-NEXT: %3 = unrolled.product(%x, %1) : !unrolled.int<0 to 3>
// CHECK-NEXT: %4 = unrolled.var : !unrolled.int<1 to 4, 6, 9>
// CHECK-NEXT: %5 = unrolled.compare(%x, %2, %3, %4) coeffs=[1, 1, 2, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%5)
// CHECK-NEXT: unrolled.objective(%4) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: a Boolean times an integer is linear.
%x = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.product(%x, %a) : !unrolled.int<0 to 3>
unrolled.objective(%0) maximise=true

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.product(%x, %a) : !unrolled.int<0 to 3>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }
