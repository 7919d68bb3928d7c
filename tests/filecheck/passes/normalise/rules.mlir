// RUN: eprime-opt %s -p unrolled-simplify --trace 2>&1 | filecheck %s
// A case for each of the builder's rules, named after it.
%x = unrolled.var label="x" : !unrolled.int<0 to 9>
%y = unrolled.var label="y" : !unrolled.int<0 to 9>
%z = unrolled.var label="z" : !unrolled.int<-4 to 4>
%far = unrolled.var label="far" : !unrolled.int<20 to 29>
%i = unrolled.var label="i" : !unrolled.int<1 to 2>
%j = unrolled.var label="j" : !unrolled.int<1 to 2>
%a = unrolled.var label="a" : !unrolled.bool
%b = unrolled.var label="b" : !unrolled.bool
%c = unrolled.var label="c" : !unrolled.bool
%one = unrolled.const : !unrolled.int<1>
%two = unrolled.const : !unrolled.int<2>
%ten = unrolled.const : !unrolled.int<10>
%not_a = unrolled.not(%a) : !unrolled.bool
%low = unrolled.in(%x) values=int<0 to 2> : !unrolled.bool
%high = unrolled.in(%x) values=int<8> : !unrolled.bool
%less = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
%both = unrolled.and(%a, %b) : !unrolled.bool
%odd = unrolled.sum(%x) coeffs=[2] constant=1 : !unrolled.int<1 to 19>
%gap = unrolled.sum(%x, %y) coeffs=[1, -1] constant=0 : !unrolled.int<-9 to 9>
%back = unrolled.sum(%x, %y) coeffs=[-1, 1] constant=0 : !unrolled.int<-9 to 9>
%next = unrolled.sum(%i) coeffs=[1] constant=1 : !unrolled.int<2 to 3>
%size = unrolled.abs(%z) : !unrolled.int<0 to 4>
%parity = unrolled.mod(%x, %two) : !unrolled.int<0 to 1>

%NegateConstant = unrolled.not(%one) : !unrolled.bool
// CHECK: unrolled-simplify: NegateConstant at {{.*}}: %NegateConstant =
%NegateTwice = unrolled.not(%not_a) : !unrolled.bool
// CHECK: unrolled-simplify: NegateTwice at {{.*}}: %NegateTwice =
%NegateMembership = unrolled.not(%low) : !unrolled.bool
// CHECK: unrolled-simplify: NegateMembership at {{.*}}: %NegateMembership =
%NegateComparison = unrolled.not(%less) : !unrolled.bool
// CHECK: unrolled-simplify: NegateComparison at {{.*}}: %NegateComparison =
%DeMorgan = unrolled.not(%both) : !unrolled.bool
// CHECK: unrolled-simplify: DeMorgan at {{.*}}: %DeMorgan =
%FlattenConnective = unrolled.and(%c, %both, %one) : !unrolled.bool
// CHECK: unrolled-simplify: FlattenConnective at {{.*}}: %FlattenConnective =
%CombineLiterals = unrolled.or(%low, %high) : !unrolled.bool
// CHECK: unrolled-simplify: CombineLiterals at {{.*}}: %CombineLiterals =
%ReduceIff = unrolled.iff(%not_a, %b) : !unrolled.bool
// CHECK: unrolled-simplify: ReduceIff at {{.*}}: %ReduceIff =
%CollectTerms = unrolled.sum(%gap, %y, %two) coeffs=[3, 1, 1] constant=0 : !unrolled.int<-25 to 38>
// CHECK: unrolled-simplify: CollectTerms at {{.*}}: %CollectTerms =
%DivideComparison = unrolled.compare(%x, %y) coeffs=[2, 4] relation="le" bound=7 : !unrolled.bool
// CHECK: unrolled-simplify: DivideComparison at {{.*}}: %DivideComparison =
%CompareOneTerm = unrolled.compare(%y) coeffs=[1] relation="le" bound=3 : !unrolled.bool
// CHECK: unrolled-simplify: CompareOneTerm at {{.*}}: %CompareOneTerm =
%CompareByBounds = unrolled.compare(%x, %y) coeffs=[1, 1] relation="le" bound=20 : !unrolled.bool
// CHECK: unrolled-simplify: CompareByBounds at {{.*}}: %CompareByBounds =
%CompareAtExtreme = unrolled.compare(%x, %y) coeffs=[1, 1] relation="le" bound=0 : !unrolled.bool
// CHECK: unrolled-simplify: CompareAtExtreme at {{.*}}: %CompareAtExtreme =
%EquateTwoTerms = unrolled.compare(%b, %c) coeffs=[1, -1] relation="eq" bound=0 : !unrolled.bool
// CHECK: unrolled-simplify: EquateTwoTerms at {{.*}}: %EquateTwoTerms =
%DecideMembership = unrolled.in(%x) values=int<12> : !unrolled.bool
// CHECK: unrolled-simplify: DecideMembership at {{.*}}: %DecideMembership =
%InvertAffine = unrolled.in(%odd) values=int<3, 7> : !unrolled.bool
// CHECK: unrolled-simplify: InvertAffine at {{.*}}: %InvertAffine =
%MembershipAsComparison = unrolled.in(%gap) values=int<-9 to 5> : !unrolled.bool
// CHECK: unrolled-simplify: MembershipAsComparison at {{.*}}: %MembershipAsComparison =
%MembershipAsTwoComparisons = unrolled.in(%gap) values=int<-2, 2> : !unrolled.bool
// CHECK: unrolled-simplify: MembershipAsTwoComparisons at {{.*}}: %MembershipAsTwoComparisons =
%FoldConstant = unrolled.div(%x, %ten) : !unrolled.int<0 to 9>
// CHECK: unrolled-simplify: FoldConstant at {{.*}}: %FoldConstant =
%CollectFactors = unrolled.product(%x, %two, %y) : !unrolled.int<0 to 162>
// CHECK: unrolled-simplify: CollectFactors at {{.*}}: %CollectFactors =
%DivideByUnit = unrolled.div(%y, %one) : !unrolled.int<0 to 9>
// CHECK: unrolled-simplify: DivideByUnit at {{.*}}: %DivideByUnit =
%ModWithinOnePeriod = unrolled.mod(%far, %ten) : !unrolled.int<0 to 9>
// CHECK: unrolled-simplify: ModWithinOnePeriod at {{.*}}: %ModWithinOnePeriod =
%ExpandPower = unrolled.pow(%y, %two) : !unrolled.int<0 to 81>
// CHECK: unrolled-simplify: ExpandPower at {{.*}}: %ExpandPower =
%AbsOfKnownSign = unrolled.abs(%x) : !unrolled.int<0 to 9>
// CHECK: unrolled-simplify: AbsOfKnownSign at {{.*}}: %AbsOfKnownSign =
%AbsOfNegatedSum = unrolled.abs(%back) : !unrolled.int<0 to 9>
// CHECK: unrolled-simplify: AbsOfNegatedSum at {{.*}}: %AbsOfNegatedSum =
%FlattenExtremum = unrolled.max(%x, %far) : !unrolled.int<20 to 29>
// CHECK: unrolled-simplify: FlattenExtremum at {{.*}}: %FlattenExtremum =
%ExtremumOfBooleans = unrolled.max(%b, %c) : !unrolled.int<0 to 1>
// CHECK: unrolled-simplify: ExtremumOfBooleans at {{.*}}: %ExtremumOfBooleans =
%ElementAtKnownIndex = unrolled.element(%two, %x, %y, %z) first=1 : !unrolled.int<-4 to 9>
// CHECK: unrolled-simplify: ElementAtKnownIndex at {{.*}}: %ElementAtKnownIndex =
%ShiftIndex = unrolled.element(%next, %x, %y) first=2 : !unrolled.int<0 to 9>
// CHECK: unrolled-simplify: ShiftIndex at {{.*}}: %ShiftIndex =
%TrimItems = unrolled.element(%i, %y, %z, %far) first=1 : !unrolled.int<-4 to 29>
// CHECK: unrolled-simplify: TrimItems at {{.*}}: %TrimItems =
%LookupAsSum = unrolled.lookup(%j) first=1 entries=[3, 5] : !unrolled.int<3 to 5>
// CHECK: unrolled-simplify: LookupAsSum at {{.*}}: %LookupAsSum =
%DropDecidedItems = unrolled.count(%x, %y, %far, %two) target=2 : !unrolled.int<0 to 4>
// CHECK: unrolled-simplify: DropDecidedItems at {{.*}}: %DropDecidedItems =
%CountAsSum = unrolled.count(%i, %j) target=1 : !unrolled.int<0 to 2>
// CHECK: unrolled-simplify: CountAsSum at {{.*}}: %CountAsSum =
%InvertAbs = unrolled.in(%size) values=int<2> : !unrolled.bool
// CHECK: unrolled-simplify: InvertAbs at {{.*}}: %InvertAbs =
%InvertFunction = unrolled.in(%parity) values=int<0> : !unrolled.bool
// CHECK: unrolled-simplify: InvertFunction at {{.*}}: %InvertFunction =

unrolled.objective(
  %NegateConstant, %NegateTwice, %NegateMembership, %NegateComparison,
  %DeMorgan, %FlattenConnective, %CombineLiterals, %ReduceIff,
  %CollectTerms, %DivideComparison, %CompareOneTerm, %CompareByBounds,
  %CompareAtExtreme, %EquateTwoTerms, %DecideMembership, %InvertAffine,
  %MembershipAsComparison, %MembershipAsTwoComparisons, %FoldConstant, %CollectFactors,
  %DivideByUnit, %ModWithinOnePeriod, %ExpandPower, %AbsOfKnownSign,
  %AbsOfNegatedSum, %FlattenExtremum, %ExtremumOfBooleans, %ElementAtKnownIndex,
  %ShiftIndex, %TrimItems, %LookupAsSum, %DropDecidedItems,
  %CountAsSum, %InvertAbs, %InvertFunction
) maximise=true
