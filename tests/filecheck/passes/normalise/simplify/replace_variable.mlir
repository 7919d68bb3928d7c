// RUN: eprime-opt %s --split-input-file -p unrolled-delete-vars | filecheck %s

// x = y, z = 2  →  x for y, and 2 for z.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
unrolled.objective(%x, %y, %z) maximise=true
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
unrolled.require(%0)
%1 = unrolled.in(%z) values=int<2> : !unrolled.bool
unrolled.require(%1)

// CHECK: %x = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.const : !unrolled.int<2>
// CHECK-NEXT: unrolled.objective(%x, %x, %0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: x = y + 1 makes no variable equal to another.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=1 : !unrolled.bool
unrolled.require(%0)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.compare(%x, %y) coeffs=[1, -1] relation="eq" bound=1 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%0)
// CHECK-NEXT: }
