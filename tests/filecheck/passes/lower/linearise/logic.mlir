// RUN: eprime-opt %s -p flat-linearise | filecheck %s
%p = flat.var label="p" : !unrolled.bool
%q = flat.var label="q" : !unrolled.bool
%r = flat.var label="r" : !unrolled.bool
%x = flat.var label="x" : !unrolled.int<0 to 99>
%y = flat.var label="y" : !unrolled.int<0 to 99>
%a = flat.var label="a" : !unrolled.int<1 to 3>
%b = flat.var label="b" : !unrolled.int<1 to 3>
%np = flat.not(%p) : !unrolled.bool

// Both halves, as `r` is reported.
flat.or(%np, %q, %r) mode="iff"
// One half: `both` can only help by being true.
%both = flat.var : !unrolled.bool
flat.and(%p, %q, %both) mode="iff"
flat.or(%both, %r)
flat.iff(%np, %r)
// A row stays as it is, and one under a condition gets the least big-M.
flat.linear(%x, %y) coeffs=[1, 1] relation="le" bound=150
flat.linear(%x, %y, %p) coeffs=[1, -1] relation="le" bound=-5 mode="implies"
// Wide integers differ by one being above the other, and narrow ones value by value.
flat.linear(%x, %y) coeffs=[1, -1] relation="ne" bound=0
flat.linear(%a, %b) coeffs=[1, -1] relation="ne" bound=0
// A test cuts a wide domain in two.
%used = flat.in(%x) values=int<1 to 99> : !unrolled.bool
flat.objective(%used, %y) coeffs=[7, 1] constant=0 maximise=false
flat.search(%np, %r) heuristic="static" distinct=true

// CHECK:      %p = flat.var label="p" : !unrolled.bool
// CHECK-NEXT: %q = flat.var label="q" : !unrolled.bool
// CHECK-NEXT: %r = flat.var label="r" : !unrolled.bool
// CHECK-NEXT: %x = flat.var label="x" : !unrolled.int<0 to 99>
// CHECK-NEXT: %y = flat.var label="y" : !unrolled.int<0 to 99>
// CHECK-NEXT: flat.linear(%p, %q, %r) coeffs=[1, -1, 1] relation="le" bound=1
// CHECK-NEXT: flat.linear(%p, %r) coeffs=[-1, -1] relation="le" bound=-1
// CHECK-NEXT: flat.linear(%q, %r) coeffs=[1, -1] relation="le" bound=0
// CHECK-NEXT: %both = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%p, %both) coeffs=[-1, 1] relation="le" bound=0
// CHECK-NEXT: flat.linear(%q, %both) coeffs=[-1, 1] relation="le" bound=0
// CHECK-NEXT: flat.linear(%both, %r) coeffs=[-1, -1] relation="le" bound=-1
// CHECK-NEXT: flat.linear(%p, %r) coeffs=[-1, -1] relation="eq" bound=-1
// CHECK-NEXT: flat.linear(%x, %y) coeffs=[1, 1] relation="le" bound=150
// CHECK-NEXT: flat.linear(%x, %y, %p) coeffs=[1, -1, 104] relation="le" bound=99
// CHECK-NEXT: %0 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%x, %y, %0) coeffs=[-1, 1, 100] relation="le" bound=99
// CHECK-NEXT: flat.linear(%x, %y, %0) coeffs=[1, -1, -100] relation="le" bound=-1
// CHECK-NEXT: %1 = flat.var : !unrolled.bool
// CHECK-NEXT: %2 = flat.var : !unrolled.bool
// CHECK-NEXT: %3 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%1, %2, %3) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: %4 = flat.var : !unrolled.bool
// CHECK-NEXT: %5 = flat.var : !unrolled.bool
// CHECK-NEXT: %6 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%4, %5, %6) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: flat.linear(%1, %4) coeffs=[1, 1] relation="le" bound=1
// CHECK-NEXT: flat.linear(%2, %5) coeffs=[1, 1] relation="le" bound=1
// CHECK-NEXT: flat.linear(%3, %6) coeffs=[1, 1] relation="le" bound=1
// CHECK-NEXT: %7 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.objective(%7, %y) coeffs=[7, 1] constant=0 maximise=false
// CHECK-NEXT: %8 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%8, %p) coeffs=[1, 1] relation="eq" bound=1
// CHECK-NEXT: flat.search(%8, %r) heuristic="static" distinct=true
// CHECK-NEXT: flat.linear(%7, %x) coeffs=[1, -1] relation="le" bound=0
// CHECK-NEXT: flat.linear(%x, %7) coeffs=[1, -99] relation="le" bound=0
