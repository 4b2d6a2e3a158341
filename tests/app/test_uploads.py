from pathlib import Path

import pandas as pd
import pytest

import mlnb
from mlnb.app.importing.uploads import Upload, stored_frame


def uploaded(name, content):
    upload = Upload([(name, len(content))])
    upload.add(0, content)
    return upload.finish()


def test_the_same_file_is_stored_once_and_another_of_its_name_beside_it():
    paths = [uploaded(name, content) for name, content in [("a.csv", b"1"), ("a.csv", b"1"), ("C:\\a.csv", b"2")]]
    assert paths == [["uploads/a.csv"], ["uploads/a.csv"], ["uploads/2/a.csv"]]
    assert [Path(path).read_bytes() for (path,) in paths] == [b"1", b"1", b"2"]


def test_a_file_that_is_cut_short_leaves_nothing_behind():
    upload = Upload([("a.csv", 10)])
    upload.add(0, b"12345")
    with pytest.raises(mlnb.InputError, match="did not arrive whole"):
        upload.finish()
    assert list(Path("uploads").iterdir()) == []


def test_a_file_over_the_readers_limit_is_refused_before_it_is_sent():
    with pytest.raises(mlnb.InputError, match="The upload has"):
        Upload([("a.csv", mlnb.limits.file_bytes + 1)])


TIES = pd.DataFrame({"source": ["a", "b", "c"], "target": ["b", "c", "a"], "weight": [1, 2, 0.5]})


@pytest.mark.parametrize(
    ("frame", "text"),
    [
        (TIES.iloc[[0, 2]], "source,target,weight\na,b,1.0\nc,a,0.5\n"),
        (pd.DataFrame({"title": ["Heat"], "cast": [["Al", "Bob"]]}), "title,cast\nHeat,Al|Bob\n"),
        (pd.DataFrame([[0, 1], [1, 0]], index=list("ab"), columns=list("ab")), ",a,b\na,0,1\nb,1,0\n"),
        (pd.DataFrame([[1, 2], [2, 3], [3, 4]]), "1,2\n2,3\n3,4\n"),
    ],
)
def test_a_data_frame_is_stored_with_only_the_labels_that_mean_something(frame, text):
    assert Path(stored_frame(frame, "table")).read_text() == text
