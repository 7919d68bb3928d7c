"""Every name that the docs of release 0.1.0 give keeps working. Add to the lists; never remove."""

import inspect
from importlib import import_module

import pytest

import eprime
from eprime.compile.pipeline import parse_steps
from eprime.compile.registry import Registry
from eprime.options.settings import parse_options

IMPORTS = {
    "eprime": """
        solve solutions translate Result Solution Diagnostic EprimeWarning EprimeError ModelError
        WhereError UsageError LimitError TimeLimitError UnsupportedError SolverError InternalError
        load_ipython_extension
    """,
    "eprime.reference": "Evaluator",
    "eprime.rewriting": "unrolled ExpressionPattern apply_rewrites Term Domain BOOL Builder",
    "eprime_dialects.capabilities": "Capabilities",
    "eprime_dialects.eprime_types": "Operator SIGNATURES",
    "eprime_passes.normalise.builder": "Builder",
    "eprime_passes.normalise.sweep": "rebuild",
    "eprime_passes.sat.encodings": "register_encoding",
    "eprime_passes.sat.encodings.base": "AmoEncoding PbEncoding TableEncoding",
    "eprime_passes.sat.encodings.pb.inequality": "InequalityEncoding",
}
# By the commands that take them.
FLAGS = {
    "eprime eprime-opt eprime-translate": """
        -help -h --version -in-eprime=FILE -in-param=FILE -params=TEXT --stats --print-pipeline
    """,
    "eprime eprime-opt eprime-translate Python": """
        -minion -gecode -chuffed -or-tools --cp-sat -flatzinc -choco -minizinc -sat -maxsat -smt
        -O0 -O1 -O2 -O3 -S0 -S1 -S2 -no-cse -identical-cse -active-cse -ac-cse -active-ac-cse
        -deletevars -reduce-domains -reduce-domains-extend --filter-with=WHO -preprocess=LEVEL
        -aggregate -tabid -tabulate -tabid-light -tab-satsizelimit -tab-diagnostics
        -factor-encoding -remove-redundant-vars -aux-non-functional -var-sym-breaking
        -no-bound-vars -seed=N -sat-amo-product -sat-amo-commander -sat-amo-ladder -sat-amo-tree
        -sat-amo-pairwise -sat-amo-bimander --sat-amo=NAME -sat-pb-tree -sat-pb-mdd -sat-pb-gpw
        -sat-pb-lpw -sat-pb-swc -sat-pb-ggt -sat-pb-rggt -sat-pb-ggth -sat-pb-gmto --sat-pb=NAME
        -sat-sum-tree -sat-sum-mdd -sat-sum-gpw -sat-sum-lpw -sat-sum-swc -sat-sum-ggt
        -sat-sum-rggt -sat-sum-ggth -sat-sum-gmto --sat-sum=NAME -sat-table-mdd --sat-table=NAME
        -amo-detect -sat-polarity --binary-threshold=N -cnflimit=N --classic-wcnf -smt-bv
        -smt-idl -smt-lia -smt-nia -smt-nested -smt-flat -smt-no-decomp-alldiff
        -smt-pairwise-alldiff -minion-bin=FILE --max-depth=N --max-variables=N --max-size=N
        --max-steps=N --max-file-size=BYTES -Wundef --plugin=FILE --add-pass=PASS --after=PASS
        --before=PASS
    """,
    "eprime": """
        -out-prefix=PREFIX -out-minion=FILE -out-flatzinc=FILE -out-minizinc=FILE -out-sat=FILE
        -out-smt=FILE -out-solution=FILE -out-info=FILE -out-aux=FILE -save-symbols --portfolio
        --portfolio-config=FLAGS -cgroups -solutions-to-stdout -solutions-to-null --check-only
        --check-solution=FILE --explain --profile -v --no-progress -mode=MODE
        -minion-sol-file=FILE -param-to-json
    """,
    "eprime-opt eprime-translate": """
        -o=FILE --disable-verify --split-input-file --verify-diagnostics --parsing-diagnostics
    """,
    "eprime Python": """
        -run-solver -solver-options=TEXT -opt-strategy=NAME --check=WHICH -gecode-bin=FILE
        -chuffed-bin=FILE -or-tools-bin=FILE -fzn-bin=FILE --minizinc-bin=FILE -sat-family=NAME
        -satsolver-bin=FILE -interactive-solver -interactive-sat -boolector -z3 -yices2
        -smtsolver-bin=FILE -boolector-bin=FILE -z3-bin=FILE -yices2-bin=FILE -timelimit=SECONDS
        --total-timelimit=SECONDS
    """,
    "eprime eprime-translate Python": """
        -all-solutions -num-solutions=N
    """,
    "eprime eprime-translate": """
        -solutions-to-stdout-one-line --pretty --json
    """,
    "eprime-opt": """
        -p=PIPELINE --passes=PIPELINE --list-passes --print-between-passes --print-locations
        --print-op-generic --validate --time-passes
    """,
    "eprime-translate": """
        --symbols=FILE --solver-output=FILE
    """,
}
ARGUMENTS = {"N": "1", "SECONDS": "1", "BYTES": "1", "WHICH": "all", "WHO": "minion"}
ARGUMENTS |= {"MODE": "ReadSolution", "LEVEL": "SSACBounds_limit"}
CHOICES = {
    "-opt-strategy": "bisect linear unsat",
    "-sat-family": "kissat cadical glucose lingeling minisat nbc_minisat_all bc_minisat_all",
    "--check": "first all none",
}
PASSES = {
    "eprime-unroll": """
        share=true marks=false repeats=false fix=false warn_undefined=false
        max_variables=10000000 max_size=30000000 max_steps=2000000000
    """,
    "unrolled-simplify": """all=true""",
    "unrolled-delete-vars": "",
    "unrolled-identical-cse": "",
    "unrolled-active-cse": "",
    "unrolled-filter-domains": """strength="SACBounds_limit" extend=false delete=false""",
    "unrolled-aggregate": """gcc=true""",
    "unrolled-ac-cse": """active=false""",
    "unrolled-tabulate": """
        heuristics="all" for_sat=false sat_size_limit=false diagnostics=false
    """,
    "unrolled-factor-encoding": "",
    "unrolled-remove-redundant-vars": "",
    "unrolled-break-symmetry": """seed=0""",
    "unrolled-decompose": """native reified division="floor" pairwise=false""",
    "unrolled-restrict-logic": """logic="QF_BV" counts=0""",
    "unrolled-name-subterms": "",
    "unrolled-flatten": """half_reify=false goal=false""",
    "flat-fit-range": """max_int=2147483646""",
    "flat-to-sat": """
        binary_threshold=300000 functional=true objective="bounded" clause_limit=0
    """,
    "sat-detect-amo": """budget=6000000""",
    "sat-encode": """
        amo="product" pb="tree" sum="tree" table="support" functional=true clause_limit=0
    """,
    "unrolled-filter-with-minion": """
        strength="SACBounds_limit" extend=false delete=false binary="minion"
    """,
}
# As op:Class:field:field.
OPS = {
    "eprime": """
        constant:ConstantOp:literal domain:DomainOp:values apply:ApplyOp:function
        index:IndexOp:free flatten:FlattenOp:levels matrix:MatrixOp:indexed
        comprehension:ComprehensionOp generator:GeneratorOp:label condition:ConditionOp
        yield:YieldOp unbound:UnboundOp:label letting:LettingOp:label find:FindOp:label
        where:WhereOp require:RequireOp objective:ObjectiveOp:maximise
        search:SearchOp:heuristic:distinct
    """,
    "unrolled": """
        var:VarOp:label const:ConstOp not:NotOp and:AndOp or:OrOp iff:IffOp
        make_table:MakeTableOp in:InOp:values compare:CompareOp:coeffs:relation:bound
        sum:SumOp:coeffs:constant product:ProductOp div:DivOp mod:ModOp pow:PowOp abs:AbsOp
        min:MinOp max:MaxOp element:ElementOp:first lookup:LookupOp:first:entries
        count:CountOp:target alldiff:AllDiffOp alldiff_except:AllDiffExceptOp:exempt
        gcc:GccOp:targets table:TableOp:rows lex:LexOp:strict cumulative:CumulativeOp
        circuit:CircuitOp:first inverse:InverseOp:first:second require:RequireOp:origin
        hint:HintOp:values find:FindOp:label:shape objective:ObjectiveOp:maximise
        search:SearchOp:heuristic:distinct
    """,
    "flat": """
        var:VarOp:label const:ConstOp in:InOp:values not:NotOp or:OrOp:mode and:AndOp:mode
        iff:IffOp:mode linear:LinearOp:coeffs:relation:bound:mode mul:MulOp div:DivOp mod:ModOp
        pow:PowOp abs:AbsOp min:MinOp max:MaxOp element:ElementOp:first
        lookup:LookupOp:first:entries count:CountOp:target alldiff:AllDiffOp:mode
        alldiff_except:AllDiffExceptOp:exempt:mode gcc:GccOp:targets:mode
        table:TableOp:rows:mode lex:LexOp:strict:mode cumulative:CumulativeOp:mode
        circuit:CircuitOp:first:mode inverse:InverseOp:first:second:mode find:FindOp:label:shape
        objective:ObjectiveOp:coeffs:constant:maximise goal:GoalOp:maximise
        search:SearchOp:heuristic:distinct
    """,
    "sat": """
        problem:ProblemOp:variables clauses:ClausesOp:literals amo:AmoOp:literals:exact
        pb:PbOp:groups:relation:bound:kind:guard:reified:oversize table:TableOp:columns:rows
        find:FindOp:label:shape:cells objective:ObjectiveOp:maximise:encoding:numbers
        distinct:DistinctOp:numbers
    """,
}
BUILDER = """
    and_:terms or_:terms negate: implies: iff: eq: ne: le: lt: member: sum:constant product:terms
    div: mod: pow: abs: min:terms max:terms element:index,first,items alldiff:
    lex:left,right,strict variable:domain require:term
"""


@pytest.mark.parametrize("module", IMPORTS)
def test_names_can_be_imported(module):
    home = import_module(module)
    assert [name for name in IMPORTS[module].split() if not hasattr(home, name)] == []


@pytest.mark.parametrize("users", FLAGS)
def test_flags_are_accepted(users):
    for entry in FLAGS[users].split():
        flag, _, kind = entry.partition("=")
        arguments = CHOICES.get(flag, ARGUMENTS.get(kind, "x")).split() if kind else [None]
        for user in users.split():
            for argument in arguments:
                words = [flag] if argument is None else [flag, argument]
                assert parse_options(words, user).given[0].name == flag


@pytest.mark.parametrize("name", PASSES)
def test_passes_take_their_options(name):
    [spec] = parse_steps(f"{name}{{{' '.join(PASSES[name].split())}}}")
    made = Registry().make_pass(spec)
    assert made.name == name
    assert [option for option in spec.parameters if not hasattr(made, option)] == []


@pytest.mark.parametrize("name", ["to-unrolled", "to-flat", "to-sat", "to-backend"])
def test_named_pipelines_run(run_opt, tmp_path, name):
    (tmp_path / "m.eprime").write_text("find x : int(1..3) such that x != 2")
    status, out, _ = run_opt("m.eprime", "-sat", "-p", name)
    assert status == 0 and f"{name[3:].replace('backend', 'sat')}.find" in out


@pytest.mark.parametrize("dialect", OPS)
def test_ops_keep_their_classes_and_fields(dialect):
    home, missing = import_module(f"eprime_dialects.{dialect}"), []
    for entry in OPS[dialect].split():
        op, name, *fields = entry.split(":")
        cls = getattr(home, name, None)
        if getattr(cls, "name", None) != f"{dialect}.{op}":
            missing.append(name)
        else:
            known = cls.get_irdl_definition().properties
            missing += [f"{name}.{field}" for field in fields if field not in known]
    assert missing == []


def test_the_builder_keeps_its_methods_and_their_arguments():
    from eprime.rewriting import Builder

    missing = []
    for entry in BUILDER.split():
        method, arguments = entry.split(":")
        parameters = inspect.signature(getattr(Builder, method)).parameters
        missing += [f"{method}({x})" for x in arguments.split(",") if x and x not in parameters]
    assert missing == []


def test_domains_keep_their_methods():
    from eprime.rewriting import BOOL, Domain

    low, odd = Domain.interval(1, 3), Domain.of_values([1, 3, 5])
    assert list(low.union(odd).values()) == [1, 2, 3, 5]
    assert (low.intersect(odd).size, low.minus(odd)) == (2, Domain.single(2))
    assert 1 in BOOL


def test_the_api_keeps_its_arguments_and_results():
    given = {"model": "given n : int find x : int(1..n) maximising x", "parameters": {"n": 3}}
    result = eprime.solve(**given, flags="-sat", total_timelimit=600)
    assert (result.status, result.objective, result["x"]) == ("optimal", 3, 3)
    assert result.values == result.solutions[0] and "letting x be 3" in result.values.text
    assert (result.statistics["OptimumFound"], result.warnings) == (1, [])
    assert result.messages[-1] == "While optimising, found value: 3"
    assert list(eprime.solutions(**given, flags=["-sat"]))[-1].objective == 3
    assert eprime.translate(**given, flags=()).startswith("MINION 3")
    with pytest.raises(eprime.ModelError) as caught:
        eprime.solve("find x : bool such that y")
    diagnostic = caught.value.diagnostic
    position = diagnostic.position
    assert (position.file, position.line, position.column) == ("<model>", 1, 25)
    assert diagnostic.severity == "error" and "y" in diagnostic.message
    assert hasattr(diagnostic, "hint")
