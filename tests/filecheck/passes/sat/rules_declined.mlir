// RUN: eprime-opt %s -p flat-to-sat --split-input-file --trace -o /dev/null 2>&1 | filecheck %s

// Each constraint is just outside what a special rule takes, and is left to the general one.

// One factor has three values.
%x = flat.var : !unrolled.int<0 to 1>
%y = flat.var : !unrolled.int<0 to 2>
%z = flat.var : !unrolled.int<0 to 2>
flat.mul(%x, %y, %z)
// CHECK-NOT: BooleanProduct
// CHECK:     FunctionByValues

// -----
// An equation under a literal does not make one variable a view of the other.
%x = flat.var : !unrolled.int<1 to 4>
%y = flat.var : !unrolled.int<1 to 4>
%b = flat.var : !unrolled.bool
flat.linear(%x, %y, %b) coeffs=[1, -1] relation="eq" bound=1 mode="implies"
// CHECK-NOT: AffineView
// CHECK:     LinearForms

// -----
// Nor does such an equivalence let two Booleans share a literal.
%p = flat.var : !unrolled.bool
%q = flat.var : !unrolled.bool
%b = flat.var : !unrolled.bool
flat.iff(%p, %q, %b) mode="implies"
// CHECK-NOT: SharedLiteral
// CHECK:     IffClauses

// -----
// An index that is also a result is more than the place of a cell.
%row = flat.var : !unrolled.int<0 to 2>
%column = flat.var : !unrolled.int<0 to 2>
%at = flat.var : !unrolled.int<0 to 8>
flat.linear(%row, %column, %at) coeffs=[3, 1, -1] relation="eq" bound=0
flat.lookup(%at, %at) first=0 entries=[0, 5, 2, 7, 4, 1, 6, 3, 8]
// CHECK-NOT: {{IndexAsCell|LookupByCells}}
// CHECK:     LookupByValues
// CHECK-NOT: {{IndexAsCell|LookupByCells}}
