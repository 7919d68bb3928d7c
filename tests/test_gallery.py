"""Each model of the gallery has a solution that the reference evaluator accepts."""

import warnings
from contextlib import closing
from pathlib import Path

import pytest

import eprime

GALLERY = Path(__file__).parents[1] / "examples" / "gallery"


@pytest.mark.parametrize("name", sorted(path.stem for path in GALLERY.glob("*.eprime")))
def test_a_gallery_model_is_solved_without_a_warning(name):
    (data,) = [path for path in GALLERY.glob(f"{name}.*") if path.suffix != ".eprime"]
    with warnings.catch_warnings():
        warnings.simplefilter("error", eprime.EprimeWarning)
        found = eprime.solutions(GALLERY / f"{name}.eprime", data, sat=True, check="all")
        with closing(found):
            assert next(found)
