// RUN: eprime-opt %s --split-input-file --verify-diagnostics | filecheck %s
// RUN: not eprime-opt %s --split-input-file 2>&1 | filecheck %s --check-prefix=STOPS

// IR without a version reads as the current one.
%x = unrolled.var : !unrolled.bool
// CHECK: builtin.module attributes {eprime.ir_version = 2 : i64} {

// -----

builtin.module attributes {eprime.ir_version = 4 : i64} {
  future.op
}
// CHECK: ir-errors.mlir:10:28: This IR has format version 4, and this eprime reads up to 3
// STOPS: This IR has format version 4
// STOPS-NOT: does not verify

// -----

%x = unrolled.var : !unrolled.int<1 to 3>
unrolled.require(%x)
// CHECK: ir-errors.mlir:20:1: The IR does not verify: unrolled.require: expected a Boolean operand

// -----

%x = unrolled.nothing : !unrolled.bool
// CHECK: ERROR: {{.*}}ir-errors.mlir:25:

// -----

"unrolled.require"(%x) <{origin = #eprime.origin<[[], []]>}> : (!unrolled.bool) -> ()
%x = unrolled.var : !unrolled.bool
// CHECK: ir-errors.mlir:30:1: The IR does not verify: unrolled.require: an operand is not defined before it is used
