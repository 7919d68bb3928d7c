// RUN: eprime-opt %s --split-input-file -p 'unrolled-decompose{native=max}' | filecheck %s

// |x - y|  →  the decomposition of max(x - y, y - x).
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-2 to 2>
%1 = unrolled.abs(%0) : !unrolled.int<0 to 2>
unrolled.objective(%1) maximise=true

// CHECK: %0 = unrolled.var : !unrolled.int<0 to 2>
// CHECK-NEXT: %1 = unrolled.compare(%x, %y, %0) coeffs=[1, -1, -1] relation="le" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: %2 = unrolled.compare(%x, %y, %0) coeffs=[-1, 1, -1] relation="le" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: %3 = unrolled.compare(%x, %y, %0) coeffs=[-1, 1, 1] relation="le" bound=0 : !unrolled.bool
// CHECK-NEXT: %4 = unrolled.compare(%x, %y, %0) coeffs=[1, -1, 1] relation="le" bound=0 : !unrolled.bool
// CHECK-NEXT: %5 = unrolled.or(%3, %4) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%5)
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
