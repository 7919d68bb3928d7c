// RUN: eprime-opt %s -p flat-aggregate-differences | filecheck %s
// RUN: eprime-opt %s -p 'flat-aggregate-differences{binary_threshold=0}' | filecheck %s --check-prefix WIDE

// One diagonal of five queens: a, b + 1, c + 2, d + 3 and e + 4 differ.
%a = flat.var label="a" : !unrolled.int<1 to 5>
%b = flat.var label="b" : !unrolled.int<1 to 5>
%c = flat.var label="c" : !unrolled.int<1 to 5>
%d = flat.var label="d" : !unrolled.int<1 to 5>
%e = flat.var label="e" : !unrolled.int<1 to 5>
flat.linear(%a, %b) coeffs=[1, -1] relation="ne" bound=1
flat.linear(%a, %c) coeffs=[1, -1] relation="ne" bound=2
flat.linear(%a, %d) coeffs=[1, -1] relation="ne" bound=3
flat.linear(%a, %e) coeffs=[1, -1] relation="ne" bound=4
flat.linear(%b, %c) coeffs=[1, -1] relation="ne" bound=1
flat.linear(%b, %d) coeffs=[1, -1] relation="ne" bound=2
flat.linear(%b, %e) coeffs=[1, -1] relation="ne" bound=3
flat.linear(%c, %d) coeffs=[1, -1] relation="ne" bound=1
flat.linear(%c, %e) coeffs=[1, -1] relation="ne" bound=2
flat.linear(%d, %e) coeffs=[1, -1] relation="ne" bound=1

// CHECK: label="e"
// CHECK-NEXT: [[A:%\w+]] = flat.var : !unrolled.int<1 to 5>
// CHECK-NEXT: flat.linear(%a, [[A]]) coeffs=[1, -1] relation="eq" bound=0
// CHECK-NEXT: [[B:%\w+]] = flat.var : !unrolled.int<2 to 6>
// CHECK-NEXT: flat.linear(%b, [[B]]) coeffs=[1, -1] relation="eq" bound=-1
// CHECK-NEXT: [[C:%\w+]] = flat.var : !unrolled.int<3 to 7>
// CHECK-NEXT: flat.linear(%c, [[C]]) coeffs=[1, -1] relation="eq" bound=-2
// CHECK-NEXT: [[D:%\w+]] = flat.var : !unrolled.int<4 to 8>
// CHECK-NEXT: flat.linear(%d, [[D]]) coeffs=[1, -1] relation="eq" bound=-3
// CHECK-NEXT: [[E:%\w+]] = flat.var : !unrolled.int<5 to 9>
// CHECK-NEXT: flat.linear(%e, [[E]]) coeffs=[1, -1] relation="eq" bound=-4
// CHECK-NEXT: flat.alldiff([[A]], [[B]], [[C]], [[D]], [[E]])
// CHECK-NEXT: }

// WIDE-COUNT-10: relation="ne"
// WIDE-NEXT: }
