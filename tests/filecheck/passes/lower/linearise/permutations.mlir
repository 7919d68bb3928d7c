// RUN: eprime-opt %s -p flat-linearise | filecheck %s
%x = flat.var label="x" : !unrolled.int<1 to 3>
%y = flat.var label="y" : !unrolled.int<1 to 3>
%z = flat.var label="z" : !unrolled.int<1 to 3>
flat.alldiff(%x, %y, %z)

%u = flat.var label="u" : !unrolled.int<0 to 999>
%v = flat.var label="v" : !unrolled.int<0 to 999>
flat.alldiff(%u, %v)

%a = flat.var label="a" : !unrolled.int<2 to 3>
%b = flat.var label="b" : !unrolled.int<3 to 4>
%c = flat.var label="c" : !unrolled.int<1 to 2>
%d = flat.var label="d" : !unrolled.int<1 to 2>
flat.circuit(%a, %b, %c, %d) first=1

// CHECK:      %0 = flat.var : !unrolled.bool
// CHECK-NEXT: %1 = flat.var : !unrolled.bool
// CHECK-NEXT: %2 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%0, %1, %2) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: %3 = flat.var : !unrolled.bool
// CHECK-NEXT: %4 = flat.var : !unrolled.bool
// CHECK-NEXT: %5 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%3, %4, %5) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: %6 = flat.var : !unrolled.bool
// CHECK-NEXT: %7 = flat.var : !unrolled.bool
// CHECK-NEXT: %8 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%6, %7, %8) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: flat.linear(%0, %3, %6) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: flat.linear(%1, %4, %7) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: flat.linear(%2, %5, %8) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: %u = flat.var label="u" : !unrolled.int<0 to 999>
// CHECK-NEXT: %v = flat.var label="v" : !unrolled.int<0 to 999>
// CHECK-NEXT: %9 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%u, %v, %9) coeffs=[-1, 1, 1000] relation="le" bound=999
// CHECK-NEXT: flat.linear(%u, %v, %9) coeffs=[1, -1, -1000] relation="le" bound=-1
// CHECK-NEXT: %a = flat.var label="a" : !unrolled.int<2 to 3>
// CHECK-NEXT: %b = flat.var label="b" : !unrolled.int<3 to 4>
// CHECK-NEXT: %c = flat.var label="c" : !unrolled.int<1 to 2>
// CHECK-NEXT: %d = flat.var label="d" : !unrolled.int<1 to 2>
// CHECK-NEXT: flat.linear(%c, %d) coeffs=[-1, -1] relation="eq" bound=-3
// CHECK-NEXT: flat.linear(%a, %c, %d) coeffs=[-1, 1, 1] relation="eq" bound=0
// CHECK-NEXT: flat.linear(%a, %b) coeffs=[1, -1] relation="eq" bound=-1
// CHECK-NEXT: flat.linear(%b) coeffs=[1] relation="eq" bound=4
// CHECK-NEXT: %10 = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %11 = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %12 = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT: flat.linear(%10, %11, %b, %c) coeffs=[1, -1, -3, 1] relation="le" bound=-9
// CHECK-NEXT: flat.linear(%10, %12, %b, %d) coeffs=[1, -1, 3, 1] relation="le" bound=12
// CHECK-NEXT: flat.linear(%11, %10, %c, %b) coeffs=[1, -1, 3, -1] relation="le" bound=1
// CHECK-NEXT: flat.linear(%12, %10, %d, %b) coeffs=[1, -1, 3, 1] relation="le" bound=8
