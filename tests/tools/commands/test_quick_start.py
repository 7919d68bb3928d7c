"""The savings at start-up take effect, and change nothing else."""

import subprocess
import sys

DEFINE = """
import builtins, dataclasses, sys
from eprime.commands.common.quick_start import DataclassCode
from eprime_frontend.cache_files import CacheFile
code = DataclassCode(CacheFile("test", sys.argv[2:]))
code.install()
compiled = []
sys.addaudithook(lambda event, args: event == "compile" and compiled.append(args))
@dataclasses.dataclass(frozen=True)
class Pair:
    first: int
    second: int = int(sys.argv[1])
print(Pair(1), Pair(1) == Pair(1, 2), bool(compiled))
code.save()
"""

DEFER = """
import sys
from eprime.commands.common.quick_start import import_libraries
import_libraries("xdsl.dialects.builtin", "lark")
print({"ctypes", "hashlib", "tempfile"} & set(sys.modules))
from xdsl.utils.bitwise_casts import convert_f32_to_u32
import tempfile
print(hex(convert_f32_to_u32(1.0)), type(tempfile).__name__, type(sys.modules["ctypes"]).__name__)
"""


def output(script, *arguments):
    return subprocess.check_output([sys.executable, "-c", script, *arguments], text=True)


def test_a_dataclass_is_compiled_once_and_keeps_its_own_defaults(tmp_path):
    assert output(DEFINE, "2", tmp_path) == "Pair(first=1, second=2) True True\n"
    assert output(DEFINE, "3", tmp_path) == "Pair(first=1, second=3) False False\n"


def test_a_deferred_module_is_imported_when_it_is_used():
    assert output(DEFER) == "set()\n0x3f800000 module module\n"
