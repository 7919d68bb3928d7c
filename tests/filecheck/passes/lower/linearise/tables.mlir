// RUN: eprime-opt %s -p flat-linearise | filecheck %s
%x = flat.var label="x" : !unrolled.int<1 to 3>
%y = flat.var label="y" : !unrolled.int<0 to 1>
%z = flat.var label="z" : !unrolled.int<0 to 1000>

// The result of a look-up gives way to a sum, and no integer is left for `x`.
%cost = flat.var : !unrolled.int<4, 6, 9>
flat.lookup(%x, %cost) first=1 entries=[4, 9, 6]
flat.linear(%cost, %z) coeffs=[1, -1] relation="le" bound=0
// The index into a matrix of two dimensions is tied to both of its variables.
%at = flat.var : !unrolled.int<1 to 6>
%entry = flat.var : !unrolled.int<0 to 50>
flat.linear(%x, %y, %at) coeffs=[1, 3, -1] relation="eq" bound=0
flat.lookup(%at, %entry) first=1 entries=[0, 10, 20, 30, 40, 50]
flat.objective(%entry) coeffs=[1] constant=0 maximise=true
flat.table(%y, %x) rows=[[0, 1], [0, 2], [1, 2], [1, 7]]

// CHECK:      %y = flat.var label="y" : !unrolled.int<0 to 1>
// CHECK-NEXT: %z = flat.var label="z" : !unrolled.int<0 to 1000>
// CHECK-NEXT: %0 = flat.var : !unrolled.bool
// CHECK-NEXT: %1 = flat.var : !unrolled.bool
// CHECK-NEXT: %2 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%0, %1, %2) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: flat.linear(%1, %2, %z) coeffs=[5, 2, -1] relation="le" bound=-4
// CHECK-NEXT: %3 = flat.var : !unrolled.bool
// CHECK-NEXT: %4 = flat.var : !unrolled.bool
// CHECK-NEXT: %5 = flat.var : !unrolled.bool
// CHECK-NEXT: %6 = flat.var : !unrolled.bool
// CHECK-NEXT: %7 = flat.var : !unrolled.bool
// CHECK-NEXT: %8 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%3, %4, %5, %6, %7, %8) coeffs=[1, 1, 1, 1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: flat.linear(%0, %3, %4) coeffs=[1, -1, -1] relation="eq" bound=0
// CHECK-NEXT: flat.linear(%1, %5, %6) coeffs=[1, -1, -1] relation="eq" bound=0
// CHECK-NEXT: flat.linear(%2, %7, %8) coeffs=[1, -1, -1] relation="eq" bound=0
// CHECK-NEXT: flat.linear(%y, %4, %6, %8) coeffs=[1, -1, -1, -1] relation="eq" bound=0
// CHECK-NEXT: flat.objective(%5, %7, %4, %6, %8) coeffs=[10, 20, 30, 40, 50] constant=0 maximise=true
// CHECK-NEXT: %9 = flat.var : !unrolled.bool
// CHECK-NEXT: %10 = flat.var : !unrolled.bool
// CHECK-NEXT: %11 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%9, %10, %11) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: flat.linear(%y, %11) coeffs=[1, -1] relation="eq" bound=0
// CHECK-NEXT: flat.linear(%0, %9) coeffs=[1, -1] relation="eq" bound=0
// CHECK-NEXT: flat.linear(%1, %10, %11) coeffs=[1, -1, -1] relation="eq" bound=0
// CHECK-NEXT: flat.linear(%2) coeffs=[1] relation="eq" bound=0
