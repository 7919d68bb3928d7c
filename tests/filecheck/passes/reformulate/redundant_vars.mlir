// RUN: eprime-opt %s --split-input-file -p unrolled-remove-redundant-vars | filecheck %s

// Constraints, the objective and `branching on` each keep a variable.
%used = unrolled.var label="used" : !unrolled.bool
%cost = unrolled.var label="cost" : !unrolled.int<1 to 9>
%asked = unrolled.var label="asked" : !unrolled.int<1 to 9>
%idle = unrolled.var label="idle" : !unrolled.int<4 to 6>
unrolled.require(%used)
unrolled.find(%idle) label="idle" shape=[[], int<4 to 6>]
unrolled.objective(%cost) maximise=true
unrolled.search(%asked) heuristic="static" distinct=true

// CHECK:      label="used"
// CHECK-NEXT: label="cost"
// CHECK-NEXT: label="asked"
// CHECK-NEXT: unrolled.require(%used)
// CHECK-NEXT: [[FOUR:%.*]] = unrolled.const : !unrolled.int<4>
// CHECK-NEXT: unrolled.find([[FOUR]])

// -----

// A heuristic alone does not.
%ordered = unrolled.var label="ordered" : !unrolled.int<2 to 3>
unrolled.search(%ordered) heuristic="sdf" distinct=false

// CHECK:      builtin.module
// CHECK-NEXT: unrolled.const : !unrolled.int<2>

// -----

// A variable that a constraint reaches only through an expression stays, as does its `find`.
%inner = unrolled.var label="inner" : !unrolled.int<1 to 9>
%test = unrolled.in(%inner) values=int<2, 5> : !unrolled.bool
unrolled.require(%test)
unrolled.find(%inner) label="inner" shape=[[], int<1 to 9>]

// CHECK:      builtin.module
// CHECK-NEXT: %inner = unrolled.var label="inner" : !unrolled.int<1 to 9>
// CHECK-NEXT: %test = unrolled.in(%inner) values=int<2, 5>
// CHECK-NEXT: unrolled.require(%test)
// CHECK-NEXT: unrolled.find(%inner)
