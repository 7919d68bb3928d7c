// RUN: eprime-opt %s -p cse,canonicalize,dce | filecheck %s
%x = flat.var label="x" : !unrolled.int<1 to 4>
%y = flat.var label="y" : !unrolled.int<1 to 4>
%b = flat.var label="b" : !unrolled.bool
%unused = flat.not(%b) : !unrolled.bool
%three = flat.const : !unrolled.int<3>
%small = flat.in(%x) values=int<1> : !unrolled.bool
%again = flat.in(%x) values=int<1> : !unrolled.bool
flat.or(%small, %b, %again)
flat.linear(%x, %y, %x, %three, %b) coeffs=[1, 1, 1, 1] relation="le" bound=9 mode="iff"

// CHECK:      %b = flat.var
// CHECK-NEXT: %small = flat.in(%x)
// CHECK-NEXT: flat.or(%small, %b)
// CHECK-NEXT: flat.linear(%x, %y, %b) coeffs=[2, 1] relation="le" bound=6 mode="iff"
// CHECK-NEXT: }
