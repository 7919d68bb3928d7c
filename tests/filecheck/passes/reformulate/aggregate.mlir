// RUN: eprime-opt %s --split-input-file -p unrolled-aggregate | filecheck %s
// RUN: eprime-opt %s --split-input-file -p 'unrolled-aggregate{gcc=false}' | filecheck %s --check-prefix NO-GCC

// NO-GCC-NOT: unrolled.gcc

// A strict inequality completes a clique, and stays.
%x = unrolled.var : !unrolled.int<1 to 4>
%y = unrolled.var : !unrolled.int<1 to 4>
%z = unrolled.var : !unrolled.int<1 to 4>
%xy = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%yz = unrolled.compare(%y, %z) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%xz = unrolled.compare(%x, %z) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
unrolled.require(%xy)
unrolled.require(%yz)
unrolled.require(%xz)

// CHECK:      builtin.module
// CHECK-NOT:  "ne"
// CHECK:      unrolled.require(%xz)
// CHECK-NEXT: [[ALL:%.*]] = unrolled.alldiff(%x, %y, %z)
// CHECK-NEXT: unrolled.require([[ALL]])

// -----

// What an allDiff already says is removed.
%w = unrolled.var : !unrolled.int<1 to 5>
%x = unrolled.var : !unrolled.int<1 to 5>
%y = unrolled.var : !unrolled.int<1 to 5>
%z = unrolled.var : !unrolled.int<1 to 5>
%part = unrolled.alldiff(%x, %y, %z) : !unrolled.bool
%pair = unrolled.compare(%w, %z) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%whole = unrolled.alldiff(%w, %x, %y, %z) : !unrolled.bool
unrolled.require(%part)
unrolled.require(%pair)
unrolled.require(%whole)

// CHECK:      %z = unrolled.var
// CHECK-NEXT: %whole = unrolled.alldiff
// CHECK-NEXT: unrolled.require(%whole)
// CHECK-NEXT: }

// -----

// z cannot be 1, so the first count lacks it.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<2 to 3>
%ones = unrolled.count(%x, %y) target=1 : !unrolled.int<0 to 2>
%twos = unrolled.count(%x, %y, %z) target=2 : !unrolled.int<0 to 3>
%few = unrolled.in(%ones) values=int<0 to 1> : !unrolled.bool
%many = unrolled.in(%twos) values=int<2 to 3> : !unrolled.bool
unrolled.require(%few)
unrolled.require(%many)

// CHECK:      %z = unrolled.var
// CHECK-NEXT: [[TWOS:%.*]] = unrolled.var : !unrolled.int<2 to 3>
// CHECK-NEXT: [[ONES:%.*]] = unrolled.var : !unrolled.int<0 to 1>
// CHECK-NEXT: unrolled.gcc(%x, %y, %z, [[ONES]], [[TWOS]]) targets=[1, 2]
// CHECK-NOT:  unrolled.count

// -----

// Three variables cannot differ with two values, and then no other constraint matters.
%x = unrolled.var : !unrolled.int<1 to 2>
%y = unrolled.var : !unrolled.int<1 to 2>
%z = unrolled.var : !unrolled.int<1 to 2>
%other = unrolled.var : !unrolled.int<1 to 5>
%xy = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%yz = unrolled.compare(%y, %z) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%xz = unrolled.compare(%x, %z) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%far = unrolled.compare(%x, %other) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%xy)
unrolled.require(%yz)
unrolled.require(%xz)
unrolled.require(%far)

// CHECK:      builtin.module
// CHECK-NEXT: [[FALSE:%.*]] = unrolled.const
// CHECK-NEXT: unrolled.require([[FALSE]])
// CHECK-NEXT: }
