"builtin.module"() ({
  %0 = "eprime.constant"() <{literal = #eprime.value<3>}> : () -> !eprime.t<int>
  %1 = "eprime.letting"(%0) <{label = "n"}> : (!eprime.t<int>) -> !eprime.t<int>
  %2 = "eprime.domain"() <{values = #eprime.set<int<-2 to 3, 7>>}> : () -> !eprime.t<domain int>
  %3 = "eprime.letting"(%2) <{label = "D"}> : (!eprime.t<domain int>) -> !eprime.t<domain int>
  %4 = "eprime.constant"() <{literal = #eprime.value<0>}> : () -> !eprime.t<int>
  %5 = "eprime.constant"() <{literal = #eprime.value<-1>}> : () -> !eprime.t<int>
  %6 = "eprime.apply"(%1, %5) <{function = "+"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<int>
  %7 = "eprime.apply"(%4, %6) <{function = "range"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<domain int>
  %8 = "eprime.apply"(%7, %3) <{function = "matrixDomain"}> : (!eprime.t<domain int>, !eprime.t<domain int>) -> !eprime.t<domain matrix 1 int>
  %9 = "eprime.find"(%8) <{label = "x"}> : (!eprime.t<domain matrix 1 int>) -> !eprime.t<matrix 1 int>
  %10 = "eprime.constant"() <{literal = #eprime.value<0>}> : () -> !eprime.t<int>
  %11 = "eprime.apply"(%10, %1) <{function = "range"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<domain int>
  %12 = "eprime.find"(%11) <{label = "i"}> : (!eprime.t<domain int>) -> !eprime.t<int>
  %13 = "eprime.domain"() <{values = #eprime.set<bool>}> : () -> !eprime.t<domain bool>
  %14 = "eprime.find"(%13) <{label = "b"}> : (!eprime.t<domain bool>) -> !eprime.t<bool>
  %15 = "eprime.apply"(%9) <{function = "sum"}> : (!eprime.t<matrix 1 int>) -> !eprime.t<int>
  %16 = "eprime.apply"(%15, %12) <{function = "+"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<int>
  "eprime.objective"(%16) <{maximise = #eprime.flag<true>}> : (!eprime.t<int>) -> ()
  %17 = "eprime.apply"(%9) <{function = "allDiff"}> : (!eprime.t<matrix 1 int>) -> !eprime.t<bool>
  "eprime.require"(%17) : (!eprime.t<bool>) -> ()
  %18 = "eprime.constant"() <{literal = #eprime.value<1>}> : () -> !eprime.t<int>
  %19 = "eprime.index"(%9, %18) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
  %20 = "eprime.constant"() <{literal = #eprime.value<7>}> : () -> !eprime.t<int>
  %21 = "eprime.apply"(%19, %20) <{function = "<"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<bool>
  %22 = "eprime.apply"(%14, %21) <{function = "\\/"}> : (!eprime.t<bool>, !eprime.t<bool>) -> !eprime.t<bool>
  "eprime.require"(%22) : (!eprime.t<bool>) -> ()
  %23 = "eprime.comprehension"() ({
    %24 = "eprime.constant"() <{literal = #eprime.value<1>}> : () -> !eprime.t<int>
    %25 = "eprime.constant"() <{literal = #eprime.value<-1>}> : () -> !eprime.t<int>
    %26 = "eprime.apply"(%1, %25) <{function = "+"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<int>
    %27 = "eprime.apply"(%24, %26) <{function = "range"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<domain int>
    %28 = "eprime.generator"(%27) <{label = "k"}> : (!eprime.t<domain int>) -> !eprime.t<int>
    %29 = "eprime.constant"() <{literal = #eprime.value<-1>}> : () -> !eprime.t<int>
    %30 = "eprime.apply"(%28, %29) <{function = "+"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<int>
    %31 = "eprime.index"(%9, %30) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
    %32 = "eprime.index"(%9, %28) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
    %33 = "eprime.apply"(%31, %32) <{function = "<"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<bool>
    %34 = "eprime.index"(%9, %28) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
    %35 = "eprime.constant"() <{literal = #eprime.value<2>}> : () -> !eprime.t<int>
    %36 = "eprime.apply"(%34, %35) <{function = "%"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<int>
    %37 = "eprime.constant"() <{literal = #eprime.value<0>}> : () -> !eprime.t<int>
    %38 = "eprime.apply"(%36, %37) <{function = "="}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<bool>
    %39 = "eprime.apply"(%33, %38) <{function = "\\/"}> : (!eprime.t<bool>, !eprime.t<bool>) -> !eprime.t<bool>
    "eprime.yield"(%39) : (!eprime.t<bool>) -> ()
  }) : () -> !eprime.t<matrix 1 bool>
  %40 = "eprime.apply"(%23) <{function = "and"}> : (!eprime.t<matrix 1 bool>) -> !eprime.t<bool>
  "eprime.require"(%40) : (!eprime.t<bool>) -> ()
  %41 = "eprime.comprehension"() ({
    %42 = "eprime.constant"() <{literal = #eprime.value<0>}> : () -> !eprime.t<int>
    %43 = "eprime.constant"() <{literal = #eprime.value<-1>}> : () -> !eprime.t<int>
    %44 = "eprime.apply"(%1, %43) <{function = "+"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<int>
    %45 = "eprime.apply"(%42, %44) <{function = "range"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<domain int>
    %46 = "eprime.generator"(%45) <{label = "k"}> : (!eprime.t<domain int>) -> !eprime.t<int>
    %47 = "eprime.index"(%9, %46) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
    %48 = "eprime.constant"() <{literal = #eprime.value<0>}> : () -> !eprime.t<int>
    %49 = "eprime.index"(%9, %48) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
    %50 = "eprime.apply"(%47, %49) <{function = "*"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<int>
    %51 = "eprime.constant"() <{literal = #eprime.value<-6>}> : () -> !eprime.t<int>
    %52 = "eprime.apply"(%50, %51) <{function = "="}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<bool>
    "eprime.yield"(%52) : (!eprime.t<bool>) -> ()
  }) : () -> !eprime.t<matrix 1 bool>
  %53 = "eprime.apply"(%41) <{function = "or"}> : (!eprime.t<matrix 1 bool>) -> !eprime.t<bool>
  "eprime.require"(%53) : (!eprime.t<bool>) -> ()
  %54 = "eprime.index"(%9, %12) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
  %55 = "eprime.constant"() <{literal = #eprime.value<2>}> : () -> !eprime.t<int>
  %56 = "eprime.apply"(%54, %55) <{function = "/"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<int>
  %57 = "eprime.apply"(%56) <{function = "abs"}> : (!eprime.t<int>) -> !eprime.t<int>
  %58 = "eprime.constant"() <{literal = #eprime.value<0>}> : () -> !eprime.t<int>
  %59 = "eprime.index"(%9, %58) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
  %60 = "eprime.constant"() <{literal = #eprime.value<1>}> : () -> !eprime.t<int>
  %61 = "eprime.matrix"(%59, %60) <{indexed = #eprime.flag<false>}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<matrix 1 int>
  %62 = "eprime.apply"(%61) <{function = "max"}> : (!eprime.t<matrix 1 int>) -> !eprime.t<int>
  %63 = "eprime.apply"(%57, %62) <{function = ">"}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<bool>
  %64 = "eprime.apply"(%14, %63) <{function = "<->"}> : (!eprime.t<bool>, !eprime.t<bool>) -> !eprime.t<bool>
  "eprime.require"(%64) : (!eprime.t<bool>) -> ()
  %65 = "eprime.constant"() <{literal = #eprime.value<0>}> : () -> !eprime.t<int>
  %66 = "eprime.index"(%9, %65) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
  %67 = "eprime.matrix"(%66, %12) <{indexed = #eprime.flag<false>}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<matrix 1 int>
  %68 = "eprime.constant"() <{literal = #eprime.value<1>}> : () -> !eprime.t<int>
  %69 = "eprime.index"(%9, %68) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
  %70 = "eprime.constant"() <{literal = #eprime.value<2>}> : () -> !eprime.t<int>
  %71 = "eprime.matrix"(%69, %70) <{indexed = #eprime.flag<false>}> : (!eprime.t<int>, !eprime.t<int>) -> !eprime.t<matrix 1 int>
  %72 = "eprime.apply"(%67, %71) <{function = "<lex"}> : (!eprime.t<matrix 1 int>, !eprime.t<matrix 1 int>) -> !eprime.t<bool>
  "eprime.require"(%72) : (!eprime.t<bool>) -> ()
  %73 = "eprime.constant"() <{literal = #eprime.value<matrix<int<1>, [1]>>}> : () -> !eprime.t<matrix 1 int>
  %74 = "eprime.constant"() <{literal = #eprime.value<matrix<int<1>, [3]>>}> : () -> !eprime.t<matrix 1 int>
  %75 = "eprime.apply"(%9, %73, %74) <{function = "atmost"}> : (!eprime.t<matrix 1 int>, !eprime.t<matrix 1 int>, !eprime.t<matrix 1 int>) -> !eprime.t<bool>
  "eprime.require"(%75) : (!eprime.t<bool>) -> ()
  %76 = "eprime.constant"() <{literal = #eprime.value<0>}> : () -> !eprime.t<int>
  %77 = "eprime.index"(%9, %76) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
  %78 = "eprime.constant"() <{literal = #eprime.value<2>}> : () -> !eprime.t<int>
  %79 = "eprime.index"(%9, %78) <{free = #eprime.ints<[]>}> : (!eprime.t<matrix 1 int>, !eprime.t<int>) -> !eprime.t<int>
  %80 = "eprime.matrix"(%77, %79, %12) <{indexed = #eprime.flag<false>}> : (!eprime.t<int>, !eprime.t<int>, !eprime.t<int>) -> !eprime.t<matrix 1 int>
  %81 = "eprime.constant"() <{literal = #eprime.value<matrix<int<1 to 5>, [matrix<int<1 to 3>, [-2, 7, 2]>, matrix<int<1 to 3>, [-2, 3, 0]>, matrix<int<1 to 3>, [-1, 7, 1]>, matrix<int<1 to 3>, [3, -2, 2]>, matrix<int<1 to 3>, [-2, 7, 1]>]>>}> : () -> !eprime.t<matrix 2 int>
  %82 = "eprime.apply"(%80, %81) <{function = "table"}> : (!eprime.t<matrix 1 int>, !eprime.t<matrix 2 int>) -> !eprime.t<bool>
  "eprime.require"(%82) : (!eprime.t<bool>) -> ()
}) {eprime.ir_version = 1 : i64} : () -> ()
