"builtin.module"() ({
  %0 = "flat.var"() <{label = "x[0]"}> : () -> !unrolled.int<-2 to 3, 7>
  %1 = "flat.var"() <{label = "x[1]"}> : () -> !unrolled.int<-2 to 3, 7>
  %2 = "flat.var"() <{label = "x[2]"}> : () -> !unrolled.int<-2 to 3, 7>
  %3 = "flat.var"() <{label = "i"}> : () -> !unrolled.int<0 to 3>
  %4 = "flat.var"() <{label = "b"}> : () -> !unrolled.bool
  "flat.find"(%0, %1, %2) <{label = "x", shape = #eprime.shape<[[int<0 to 2>], int<-2 to 3, 7>]>}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> ()
  "flat.find"(%3) <{label = "i", shape = #eprime.shape<[[], int<0 to 3>]>}> : (!unrolled.int<0 to 3>) -> ()
  "flat.find"(%4) <{label = "b", shape = #eprime.shape<[[], bool]>}> : (!unrolled.bool) -> ()
  "flat.objective"(%0, %1, %2, %3) <{coeffs = #eprime.ints<[1, 1, 1, 1]>, constant = #builtin.int<0>, maximise = #eprime.flag<true>}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<0 to 3>) -> ()
  "flat.alldiff"(%0, %1, %2) <{mode = "holds"}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> ()
  %5 = "flat.in"(%1) <{values = #eprime.set<int<-2 to 3>>}> : (!unrolled.int<-2 to 3, 7>) -> !unrolled.bool
  "flat.or"(%4, %5) <{mode = "holds"}> : (!unrolled.bool, !unrolled.bool) -> ()
  %6 = "flat.in"(%1) <{values = #eprime.set<int<-1, 1, 3, 7>>}> : (!unrolled.int<-2 to 3, 7>) -> !unrolled.bool
  "flat.linear"(%0, %1, %6) <{coeffs = #eprime.ints<[1, -1]>, relation = "le", bound = #builtin.int<-1>, mode = "implies"}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.bool) -> ()
  %7 = "flat.in"(%2) <{values = #eprime.set<int<-1, 1, 3, 7>>}> : (!unrolled.int<-2 to 3, 7>) -> !unrolled.bool
  "flat.linear"(%1, %2, %7) <{coeffs = #eprime.ints<[1, -1]>, relation = "le", bound = #builtin.int<-1>, mode = "implies"}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.bool) -> ()
  %8 = "flat.var"() <{label = ""}> : () -> !unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>
  "flat.mul"(%0, %1, %8) : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>) -> ()
  %9 = "flat.in"(%8) <{values = #eprime.set<int<-6>>}> : (!unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>) -> !unrolled.bool
  %10 = "flat.var"() <{label = ""}> : () -> !unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>
  "flat.mul"(%0, %2, %10) : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>) -> ()
  %11 = "flat.in"(%10) <{values = #eprime.set<int<-6>>}> : (!unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>) -> !unrolled.bool
  "flat.or"(%9, %11) <{mode = "holds"}> : (!unrolled.bool, !unrolled.bool) -> ()
  %12 = "flat.in"(%3) <{values = #eprime.set<int<0 to 2>>}> : (!unrolled.int<0 to 3>) -> !unrolled.bool
  %13 = "flat.var"() <{label = ""}> : () -> !unrolled.bool
  %14 = "flat.const"() : () -> !unrolled.int<1>
  %15 = "flat.var"() <{label = ""}> : () -> !unrolled.int<1 to 3, 7>
  "flat.max"(%0, %14, %15) : (!unrolled.int<-2 to 3, 7>, !unrolled.int<1>, !unrolled.int<1 to 3, 7>) -> ()
  %16 = "flat.var"() <{label = ""}> : () -> !unrolled.int<-2 to 3, 7>
  "flat.element"(%3, %0, %1, %2, %2, %16) <{first = #builtin.int<0>}> : (!unrolled.int<0 to 3>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> ()
  %17 = "flat.const"() : () -> !unrolled.int<2>
  %18 = "flat.var"() <{label = ""}> : () -> !unrolled.int<-1 to 1, 3>
  "flat.div"(%16, %17, %18) : (!unrolled.int<-2 to 3, 7>, !unrolled.int<2>, !unrolled.int<-1 to 1, 3>) -> ()
  %19 = "flat.var"() <{label = ""}> : () -> !unrolled.int<0 to 1, 3>
  "flat.abs"(%18, %19) : (!unrolled.int<-1 to 1, 3>, !unrolled.int<0 to 1, 3>) -> ()
  "flat.linear"(%15, %19, %13) <{coeffs = #eprime.ints<[1, -1]>, relation = "le", bound = #builtin.int<-1>, mode = "iff"}> : (!unrolled.int<1 to 3, 7>, !unrolled.int<0 to 1, 3>, !unrolled.bool) -> ()
  "flat.and"(%12, %13, %4) <{mode = "iff"}> : (!unrolled.bool, !unrolled.bool, !unrolled.bool) -> ()
  "flat.lex"(%0, %3, %1, %17) <{strict = #eprime.flag<true>, mode = "holds"}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<0 to 3>, !unrolled.int<-2 to 3, 7>, !unrolled.int<2>) -> ()
  %20 = "flat.var"() <{label = ""}> : () -> !unrolled.int<0 to 1>
  "flat.count"(%0, %1, %2, %20) <{target = #builtin.int<3>}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<0 to 1>) -> ()
  "flat.table"(%0, %2, %3) <{rows = #eprime.rows<[[-2, 7, 2], [-2, 3, 0], [-1, 7, 1], [3, -2, 2], [-2, 7, 1]]>, mode = "holds"}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<0 to 3>) -> ()
}) {eprime.ir_version = 1 : i64} : () -> ()
