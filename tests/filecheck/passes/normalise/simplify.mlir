// RUN: eprime-opt %s -p unrolled-simplify | filecheck %s
%x = unrolled.var label="x" : !unrolled.int<1 to 9>
%y = unrolled.var label="y" : !unrolled.int<1 to 9>
%b = unrolled.var label="b" : !unrolled.bool
%small = unrolled.in(%x) values=int<1 to 3> : !unrolled.bool
unrolled.require(%small)
%seven = unrolled.in(%x) values=int<7> : !unrolled.bool
%either = unrolled.or(%seven, %b) : !unrolled.bool
unrolled.require(%either)
%inner = unrolled.sum(%y, %x) coeffs=[2, 2] constant=1 : !unrolled.int<5 to 37>
%limit = unrolled.compare(%inner, %x) coeffs=[1, 2] relation="le" bound=20 : !unrolled.bool
unrolled.require(%limit)

// CHECK:      %x = unrolled.var label="x" : !unrolled.int<1 to 3>
// CHECK-NEXT: %y = unrolled.var
// CHECK-NEXT: %b = unrolled.var
// CHECK-NEXT: unrolled.require(%b)
// CHECK-NEXT: [[C:%\w+]] = unrolled.compare(%x, %y) coeffs=[2, 1] relation="le" bound=9
// CHECK-NEXT: unrolled.require([[C]])
// CHECK-NEXT: }
