// RUN: eprime-opt %s -p canonicalize,cse,dce | filecheck %s
%x = unrolled.var label="x" : !unrolled.int<1 to 4>
%y = unrolled.var label="y" : !unrolled.int<1 to 4>
%z = unrolled.var label="z" : !unrolled.int<1 to 4>
%idle = unrolled.var : !unrolled.bool
%twin = unrolled.var : !unrolled.bool
%unused = unrolled.abs(%z) : !unrolled.int<1 to 4>
%xy = unrolled.product(%x, %y) : !unrolled.int<1 to 16>
%yx = unrolled.product(%y, %x) : !unrolled.int<1 to 16>
%equal = unrolled.compare(%z, %xy) coeffs=[2, -2] relation="eq" bound=0 : !unrolled.bool
%differ = unrolled.not(%equal) : !unrolled.bool
%less = unrolled.compare(%x, %yx) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
%tour = unrolled.circuit(%x, %y, %z) first=1 : !unrolled.bool
%all = unrolled.and(%differ, %less, %tour) : !unrolled.bool
unrolled.require(%all)
// Folding a global makes its operands anew, which must not go on for ever.
%room = unrolled.max(%x, %y) : !unrolled.int<1 to 4>
%fits = unrolled.cumulative(%x, %y, %z, %z, %z, %y, %room) : !unrolled.bool
unrolled.require(%fits)

// Variables are not pure: equal ones stay apart, and unused ones stay.
// CHECK:      %idle = unrolled.var
// CHECK-NEXT: %twin = unrolled.var
// CHECK-NEXT: %xy = unrolled.product(%x, %y)
// CHECK-NEXT: %differ = unrolled.compare(%z, %xy) coeffs=[1, -1] relation="ne" bound=0
// CHECK-NEXT: %less = unrolled.compare(%x, %xy)
// CHECK-NEXT: %tour = unrolled.circuit(%x, %y, %z)
// CHECK-NEXT: unrolled.require(%differ)
// CHECK-NEXT: unrolled.require(%less)
// CHECK-NEXT: unrolled.require(%tour)
// CHECK-NEXT: %room =
// CHECK-NEXT: %fits = unrolled.cumulative(%x, %y, %z, %z, %z, %y, %room)
// CHECK-NEXT: unrolled.require(%fits)
// CHECK-NEXT: }
