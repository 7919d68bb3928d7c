// RUN: eprime-opt %s -p unrolled-name-subterms | filecheck %s
%x = unrolled.var label="x" : !unrolled.int<1 to 3>
%y = unrolled.var label="y" : !unrolled.int<1 to 3>
%p = unrolled.product(%x, %y) : !unrolled.int<1 to 9>
%c = unrolled.compare(%p, %y) coeffs=[1, -2] relation="le" bound=0 : !unrolled.bool
%one = unrolled.in(%x) values=int<3> : !unrolled.bool
%either = unrolled.or(%c, %one) : !unrolled.bool
unrolled.require(%either)

// CHECK:      [[PRODUCT:%\w+]] = unrolled.product
// CHECK-NEXT: [[P:%\w+]] = unrolled.var : !unrolled.int<1 to 9>
// CHECK-NEXT: unrolled.compare([[P]], [[PRODUCT]]) coeffs=[1, -1] relation="eq" bound=0
// CHECK-NEXT: unrolled.require
// CHECK-NEXT: [[COMPARE:%\w+]] = unrolled.compare([[P]], %{{\w+}}) coeffs=[1, -2]
// CHECK-NEXT: [[C:%\w+]] = unrolled.var : !unrolled.bool
// CHECK-NEXT: unrolled.iff([[C]], [[COMPARE]])
// CHECK-NEXT: unrolled.require
// CHECK-NEXT: [[ONE:%\w+]] = unrolled.in
// CHECK-NEXT: [[EITHER:%\w+]] = unrolled.or([[C]], [[ONE]])
// CHECK-NEXT: unrolled.require([[EITHER]])
