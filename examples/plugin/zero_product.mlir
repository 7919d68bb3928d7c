// RUN: eprime-opt %s --plugin %S/zero_product.py -p zero-product | filecheck %s
%x = unrolled.var label="x" : !unrolled.int<0 to 9>
%y = unrolled.var label="y" : !unrolled.int<0 to 9>
%product = unrolled.product(%x, %y) : !unrolled.int<0 to 81>
%zero = unrolled.in(%product) values=int<0> : !unrolled.bool
unrolled.require(%zero)

// CHECK-NOT: unrolled.product
// CHECK:     unrolled.in(%x) values=int<0>
// CHECK:     unrolled.in(%y) values=int<0>
// CHECK:     unrolled.or
