// RUN: eprime-opt %s | eprime-opt | filecheck %s
// RUN: eprime-opt %s --print-op-generic | eprime-opt | filecheck %s
%n = eprime.unbound label="n" : !eprime.t<int>
%naturals = eprime.domain values=int<1 to open> : !eprime.t<domain int>
%size = eprime.letting(%n, %naturals) label="size" : !eprime.t<int>
%one = eprime.constant literal=1 : !eprime.t<int>
%fits = eprime.apply(%one, %size) function=le : !eprime.t<bool>
eprime.where(%fits)
%range = eprime.apply(%one, %size) function=range : !eprime.t<domain int>
%shape = eprime.apply(%range, %range, %range) function=matrix_domain : !eprime.t<domain matrix 2 int>
%m = eprime.find(%shape) label="m" : !eprime.t<matrix 2 int>
%flat = eprime.flatten(%m) levels=1 : !eprime.t<matrix 1 int>
%cells = eprime.define(%flat) label="cells" : !eprime.t<matrix 1 int>
%rows = eprime.comprehension {
  %i = eprime.generator(%range) label="i" : !eprime.t<int>
  %later = eprime.apply(%i, %one) function=gt : !eprime.t<bool>
  eprime.condition(%later)
  %row = eprime.index(%m, %i) free=[1] : !eprime.t<matrix 1 int>
  %differ = eprime.call(%row) constraint="allDiff" : !eprime.t<bool>
  eprime.yield(%differ)
} : !eprime.t<matrix 1 bool>
%all = eprime.apply(%rows) function=forall : !eprime.t<bool>
%both = eprime.apply(%all, %fits) function=and : !eprime.t<bool>
eprime.require(%both)
%first = eprime.index(%cells, %one) : !eprime.t<int>
%levels = eprime.matrix(%first, %range) indexed=true : !eprime.t<matrix 1 int>
eprime.objective(%levels) maximise=true
eprime.search(%m) heuristic="sdf" distinct=true

// CHECK:      %n = eprime.unbound label="n" : !eprime.t<int>
// CHECK-NEXT: %naturals = eprime.domain values=int<1 to open> : !eprime.t<domain int>
// CHECK-NEXT: %size = eprime.letting(%n, %naturals) label="size" : !eprime.t<int>
// CHECK-NEXT: %one = eprime.constant literal=1 : !eprime.t<int>
// CHECK-NEXT: %fits = eprime.apply(%one, %size) function=le : !eprime.t<bool>
// CHECK-NEXT: eprime.where(%fits)
// CHECK-NEXT: %range = eprime.apply(%one, %size) function=range : !eprime.t<domain int>
// CHECK-NEXT: %shape = eprime.apply(%range, %range, %range) function=matrix_domain : !eprime.t<domain matrix 2 int>
// CHECK-NEXT: %m = eprime.find(%shape) label="m" : !eprime.t<matrix 2 int>
// CHECK-NEXT: %flat = eprime.flatten(%m) levels=1 : !eprime.t<matrix 1 int>
// CHECK-NEXT: %cells = eprime.define(%flat) label="cells" : !eprime.t<matrix 1 int>
// CHECK-NEXT: %rows = eprime.comprehension {
// CHECK-NEXT:   %i = eprime.generator(%range) label="i" : !eprime.t<int>
// CHECK-NEXT:   %later = eprime.apply(%i, %one) function=gt : !eprime.t<bool>
// CHECK-NEXT:   eprime.condition(%later)
// CHECK-NEXT:   %row = eprime.index(%m, %i) free=[1] : !eprime.t<matrix 1 int>
// CHECK-NEXT:   %differ = eprime.call(%row) constraint="allDiff" : !eprime.t<bool>
// CHECK-NEXT:   eprime.yield(%differ)
// CHECK-NEXT: } : !eprime.t<matrix 1 bool>
// CHECK-NEXT: %all = eprime.apply(%rows) function=forall : !eprime.t<bool>
// CHECK-NEXT: %both = eprime.apply(%all, %fits) function=and : !eprime.t<bool>
// CHECK-NEXT: eprime.require(%both)
// CHECK-NEXT: %first = eprime.index(%cells, %one) : !eprime.t<int>
// CHECK-NEXT: %levels = eprime.matrix(%first, %range) indexed=true : !eprime.t<matrix 1 int>
// CHECK-NEXT: eprime.objective(%levels) maximise=true
// CHECK-NEXT: eprime.search(%m) heuristic="sdf" distinct=true
