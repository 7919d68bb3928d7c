// RUN: eprime-opt %s --split-input-file -p 'unrolled-filter-domains{extend=true delete=true}' | filecheck %s
// RUN: eprime-opt %s --split-input-file -p unrolled-filter-domains | filecheck %s --check-prefix PLAIN

// Domains narrow down through an expression, which gets a hint of its own.
%x = unrolled.var label="x" : !unrolled.int<2 to 9>
%y = unrolled.var label="y" : !unrolled.int<2 to 9>
%z = unrolled.var label="z" : !unrolled.int<0 to 7>
%p = unrolled.product(%x, %y) : !unrolled.int<4 to 81>
%c = unrolled.compare(%z, %p) coeffs=[-1, 1] relation="le" bound=0 : !unrolled.bool
unrolled.require(%c)

// CHECK:      %x = unrolled.var label="x" : !unrolled.int<2 to 3>
// CHECK-NEXT: %y = unrolled.var label="y" : !unrolled.int<2 to 3>
// CHECK-NEXT: %z = unrolled.var label="z" : !unrolled.int<4 to 7>
// CHECK:      unrolled.require
// CHECK-NEXT: unrolled.hint(%p) values=int<4, 6>

// PLAIN:      %x = unrolled.var label="x" : !unrolled.int<2 to 3>
// PLAIN-NOT:  unrolled.hint

// -----

// A subexpression that must hold leaves its clause, and is required on its own.
%a = unrolled.var label="a" : !unrolled.int<1 to 5>
%b = unrolled.var label="b" : !unrolled.int<1 to 5>
%f = unrolled.var label="f" : !unrolled.bool
%n = unrolled.not(%f) : !unrolled.bool
%d = unrolled.compare(%a, %b) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%either = unrolled.or(%f, %d) : !unrolled.bool
unrolled.require(%either)
%other = unrolled.or(%n, %d) : !unrolled.bool
unrolled.require(%other)
unrolled.require(%n)
unrolled.search(%f) heuristic="static" distinct=true

// CHECK:      label="b"
// CHECK-NOT:  unrolled.var
// CHECK:      [[D:%.*]] = unrolled.compare(%a, %b) coeffs=[1, -1] relation="ne" bound=0
// CHECK-NEXT: unrolled.require([[D]])
// CHECK-NOT:  unrolled.require

// PLAIN:      label="f"
// PLAIN:      unrolled.search(%f)

// -----

// Propagation alone finds nothing here. Shaving shows that there is no solution.
%u = unrolled.var label="u" : !unrolled.int<1 to 2>
%v = unrolled.var label="v" : !unrolled.int<1 to 2>
%w = unrolled.var label="w" : !unrolled.int<1 to 2>
%uv = unrolled.compare(%u, %v) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%uw = unrolled.compare(%u, %w) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%vw = unrolled.compare(%v, %w) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%uv)
unrolled.require(%uw)
unrolled.require(%vw)

// CHECK:      builtin.module
// CHECK-NEXT: [[FALSE:%.*]] = unrolled.const : !unrolled.int<0>
// CHECK-NEXT: unrolled.require([[FALSE]])
// CHECK-NEXT: }
