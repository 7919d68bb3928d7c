// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// c and (a and b) and true  →  a and b and c.
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%c = unrolled.var : !unrolled.bool
%one = unrolled.const : !unrolled.int<1>
%both = unrolled.and(%a, %b) : !unrolled.bool
%e = unrolled.and(%c, %both, %one) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %c = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.and(%a, %b, %c) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: a conjunction inside a disjunction.
%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%c = unrolled.var : !unrolled.bool
%both = unrolled.and(%a, %b) : !unrolled.bool
%e = unrolled.or(%c, %both) : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %c = unrolled.var : !unrolled.bool
// CHECK-NEXT: %both = unrolled.and(%a, %b) : !unrolled.bool
// CHECK-NEXT: %e = unrolled.or(%c, %both) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
