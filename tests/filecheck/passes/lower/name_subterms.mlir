// RUN: eprime-opt %s -p unrolled-name-subterms | filecheck %s
%x = unrolled.var label="x" : !unrolled.int<1 to 3>
%y = unrolled.var label="y" : !unrolled.int<1 to 3>
%p = unrolled.product(%x, %y) : !unrolled.int<1 to 9>
%c = unrolled.compare(%p, %y) coeffs=[1, -2] relation="le" bound=0 : !unrolled.bool
%one = unrolled.in(%x) values=int<3> : !unrolled.bool
%either = unrolled.or(%c, %one) : !unrolled.bool
unrolled.require(%either)

// CHECK:      [[PRODUCT:%\d+]] = unrolled.product
// CHECK-NEXT: [[P:%\d+]] = unrolled.var : !unrolled.int<1 to 9>
// CHECK-NEXT: unrolled.compare([[P]], [[PRODUCT]]) coeffs=[1, -1] relation="eq" bound=0
// CHECK-NEXT: unrolled.require
// CHECK-NEXT: [[COMPARE:%\d+]] = unrolled.compare([[P]], %{{\d+}}) coeffs=[1, -2]
// CHECK-NEXT: [[C:%\d+]] = unrolled.var : !unrolled.bool
// CHECK-NEXT: unrolled.iff([[C]], [[COMPARE]])
// CHECK-NEXT: unrolled.require
// CHECK-NEXT: [[ONE:%\d+]] = unrolled.in
// CHECK-NEXT: [[EITHER:%\d+]] = unrolled.or([[C]], [[ONE]])
// CHECK-NEXT: unrolled.require([[EITHER]])
