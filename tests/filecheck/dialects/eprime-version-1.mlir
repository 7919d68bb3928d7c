// RUN: eprime-opt %s | filecheck %s
// Version 1 has a string for an operator, and applies a global constraint as it does an operator.
builtin.module attributes {eprime.ir_version = 1 : i64} {
  %v = eprime.constant literal=matrix<int<1 to 2>, [4, 5]> : !eprime.t<matrix 1 int>
  %a = eprime.apply(%v) function="allDiff" : !eprime.t<bool>
  %b = eprime.apply(%a, %a) function="/\5C" : !eprime.t<bool>
  %c = "eprime.apply"(%v) <{function = "circuit"}> : (!eprime.t<matrix 1 int>) -> !eprime.t<bool>
  %d = "eprime.apply"(%b, %c) <{function = "->"}> : (!eprime.t<bool>, !eprime.t<bool>) -> !eprime.t<bool>
  eprime.require(%d)
}

// CHECK:      %a = eprime.call(%v) constraint="allDiff"
// CHECK-NEXT: %b = eprime.apply(%a, %a) function=and
// CHECK-NEXT: %c = eprime.call(%v) constraint="circuit"
// CHECK-NEXT: %d = eprime.apply(%b, %c) function=implies
