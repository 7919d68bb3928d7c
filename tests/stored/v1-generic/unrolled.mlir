"builtin.module"() ({
  %0 = "unrolled.var"() <{label = "x[0]"}> : () -> !unrolled.int<-2 to 3, 7>
  %1 = "unrolled.var"() <{label = "x[1]"}> : () -> !unrolled.int<-2 to 3, 7>
  %2 = "unrolled.var"() <{label = "x[2]"}> : () -> !unrolled.int<-2 to 3, 7>
  "unrolled.find"(%0, %1, %2) <{label = "x", shape = #eprime.shape<[[int<0 to 2>], int<-2 to 3, 7>]>}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> ()
  %3 = "unrolled.var"() <{label = "i"}> : () -> !unrolled.int<0 to 3>
  "unrolled.find"(%3) <{label = "i", shape = #eprime.shape<[[], int<0 to 3>]>}> : (!unrolled.int<0 to 3>) -> ()
  %4 = "unrolled.var"() <{label = "b"}> : () -> !unrolled.bool
  "unrolled.find"(%4) <{label = "b", shape = #eprime.shape<[[], bool]>}> : (!unrolled.bool) -> ()
  %5 = "unrolled.sum"(%0, %1, %2, %3) <{coeffs = #eprime.ints<[1, 1, 1, 1]>, constant = #builtin.int<0>}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<0 to 3>) -> !unrolled.int<-6 to 24>
  "unrolled.objective"(%5) <{maximise = #eprime.flag<true>}> : (!unrolled.int<-6 to 24>) -> ()
  %6 = "unrolled.alldiff"(%0, %1, %2) : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> !unrolled.bool
  "unrolled.require"(%6) <{origin = #eprime.origin<[[], []]>}> : (!unrolled.bool) -> ()
  %7 = "unrolled.in"(%1) <{values = #eprime.set<int<-2 to 3>>}> : (!unrolled.int<-2 to 3, 7>) -> !unrolled.bool
  %8 = "unrolled.or"(%4, %7) : (!unrolled.bool, !unrolled.bool) -> !unrolled.bool
  "unrolled.require"(%8) <{origin = #eprime.origin<[[], []]>}> : (!unrolled.bool) -> ()
  %9 = "unrolled.compare"(%0, %1) <{coeffs = #eprime.ints<[1, -1]>, relation = "le", bound = #builtin.int<-1>}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> !unrolled.bool
  %10 = "unrolled.const"() : () -> !unrolled.int<2>
  %11 = "unrolled.in"(%1) <{values = #eprime.set<int<-2, 0, 2>>}> : (!unrolled.int<-2 to 3, 7>) -> !unrolled.bool
  %12 = "unrolled.or"(%9, %11) : (!unrolled.bool, !unrolled.bool) -> !unrolled.bool
  "unrolled.require"(%12) <{origin = #eprime.origin<[["k"], [1]]>}> : (!unrolled.bool) -> ()
  %13 = "unrolled.compare"(%1, %2) <{coeffs = #eprime.ints<[1, -1]>, relation = "le", bound = #builtin.int<-1>}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> !unrolled.bool
  %14 = "unrolled.in"(%2) <{values = #eprime.set<int<-2, 0, 2>>}> : (!unrolled.int<-2 to 3, 7>) -> !unrolled.bool
  %15 = "unrolled.or"(%13, %14) : (!unrolled.bool, !unrolled.bool) -> !unrolled.bool
  "unrolled.require"(%15) <{origin = #eprime.origin<[["k"], [2]]>}> : (!unrolled.bool) -> ()
  %16 = "unrolled.product"(%0, %1) : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> !unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>
  %17 = "unrolled.in"(%16) <{values = #eprime.set<int<-6>>}> : (!unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>) -> !unrolled.bool
  %18 = "unrolled.product"(%0, %2) : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> !unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>
  %19 = "unrolled.in"(%18) <{values = #eprime.set<int<-6>>}> : (!unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>) -> !unrolled.bool
  %20 = "unrolled.or"(%17, %19) : (!unrolled.bool, !unrolled.bool) -> !unrolled.bool
  "unrolled.require"(%20) <{origin = #eprime.origin<[[], []]>}> : (!unrolled.bool) -> ()
  %21 = "unrolled.const"() : () -> !unrolled.int<1>
  %22 = "unrolled.max"(%0, %21) : (!unrolled.int<-2 to 3, 7>, !unrolled.int<1>) -> !unrolled.int<1 to 3, 7>
  %23 = "unrolled.in"(%3) <{values = #eprime.set<int<0 to 2>>}> : (!unrolled.int<0 to 3>) -> !unrolled.bool
  %24 = "unrolled.element"(%3, %0, %1, %2, %2) <{first = #builtin.int<0>}> : (!unrolled.int<0 to 3>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> !unrolled.int<-2 to 3, 7>
  %25 = "unrolled.div"(%24, %10) : (!unrolled.int<-2 to 3, 7>, !unrolled.int<2>) -> !unrolled.int<-1 to 1, 3>
  %26 = "unrolled.abs"(%25) : (!unrolled.int<-1 to 1, 3>) -> !unrolled.int<0 to 1, 3>
  %27 = "unrolled.compare"(%22, %26) <{coeffs = #eprime.ints<[1, -1]>, relation = "le", bound = #builtin.int<-1>}> : (!unrolled.int<1 to 3, 7>, !unrolled.int<0 to 1, 3>) -> !unrolled.bool
  %28 = "unrolled.and"(%23, %27) : (!unrolled.bool, !unrolled.bool) -> !unrolled.bool
  %29 = "unrolled.iff"(%4, %28) : (!unrolled.bool, !unrolled.bool) -> !unrolled.bool
  "unrolled.require"(%29) <{origin = #eprime.origin<[[], []]>}> : (!unrolled.bool) -> ()
  %30 = "unrolled.lex"(%0, %3, %1, %10) <{strict = #eprime.flag<true>}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<0 to 3>, !unrolled.int<-2 to 3, 7>, !unrolled.int<2>) -> !unrolled.bool
  "unrolled.require"(%30) <{origin = #eprime.origin<[[], []]>}> : (!unrolled.bool) -> ()
  %31 = "unrolled.count"(%0, %1, %2) <{target = #builtin.int<3>}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>) -> !unrolled.int<0 to 3>
  %32 = "unrolled.in"(%31) <{values = #eprime.set<int<0 to 1>>}> : (!unrolled.int<0 to 3>) -> !unrolled.bool
  "unrolled.require"(%32) <{origin = #eprime.origin<[[], []]>}> : (!unrolled.bool) -> ()
  %33 = "unrolled.table"(%0, %2, %3) <{rows = #eprime.rows<[[-2, 7, 2], [-2, 3, 0], [-1, 7, 1], [3, -2, 2], [-2, 7, 1]]>}> : (!unrolled.int<-2 to 3, 7>, !unrolled.int<-2 to 3, 7>, !unrolled.int<0 to 3>) -> !unrolled.bool
  "unrolled.require"(%33) <{origin = #eprime.origin<[[], []]>}> : (!unrolled.bool) -> ()
}) {eprime.ir_version = 1 : i64} : () -> ()
