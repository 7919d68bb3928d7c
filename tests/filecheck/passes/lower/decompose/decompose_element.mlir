// RUN: eprime-opt %s --split-input-file -p 'unrolled-decompose{native=max}' | filecheck %s

// [y, z, w][x]  →  r, where x = i implies r = items[i].
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%w = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.element(%x, %y, %z, %w) first=1 : !unrolled.int<1 to 3>
unrolled.objective(%0) maximise=true

// CHECK: %0 = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %1 = unrolled.in(%x) values=int<2 to 3> : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.compare(%y, %0) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: %3 = unrolled.or(%1, %2) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%3)
// CHECK-NEXT: %4 = unrolled.in(%x) values=int<1, 3> : !unrolled.bool
// CHECK-NEXT: %5 = unrolled.compare(%z, %0) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: %6 = unrolled.or(%4, %5) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%6)
// CHECK-NEXT: %7 = unrolled.in(%x) values=int<1 to 2> : !unrolled.bool
// CHECK-NEXT: %8 = unrolled.compare(%w, %0) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK-NEXT: %9 = unrolled.or(%7, %8) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%9)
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
