// RUN: eprime-opt %s --split-input-file -p 'unrolled-decompose{native=max}' | filecheck %s

// x / y  →  q, where x = y * q + r and r < y.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.div(%x, %y) : !unrolled.int<0 to 3>
unrolled.objective(%0) maximise=true

// CHECK: %0 = unrolled.var : !unrolled.int<0 to 3>
// CHECK-NEXT: %1 = unrolled.var : !unrolled.int<0 to 2>
// CHECK-NEXT: %2 = unrolled.product(%y, %0) : !unrolled.int<0 to 4, 6, 9>
// CHECK-NEXT: unrolled.hint(%2) values=int<0 to 3>
// CHECK-NEXT: %3 = unrolled.compare(%x, %1, %2) coeffs=[1, -1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%3)
// CHECK-NEXT: %4 = unrolled.compare(%y, %1) coeffs=[-1, 1] relation="le" bound=-1 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%4)
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the back end has max.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
unrolled.objective(%0) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }
