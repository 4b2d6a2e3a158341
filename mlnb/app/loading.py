"""The `load` function."""

import os
from typing import IO, Any

from mlnb.app.saved_work import Work, read_saved
from mlnb.core.progress import with_progress_bar


@with_progress_bar
def load(path: str | os.PathLike[str] | IO[bytes]) -> Any:
    """Open a network, a result or a workbench that mlnb has saved. It comes back whole, and ids keep their types.

    No method runs again, and nothing in the file is executed. A function or encoder in a result's ``params`` comes
    back as its line of code only.

    Parameters
    ----------
    path
        The file that ``save`` wrote, by its path or opened for reading bytes.

    Returns
    -------
    MultilayerNetwork, Communities or Workbench
        Whichever was saved.

    See Also
    --------
    read : Reads tables and other programs' files.

    Examples
    --------
    >>> import mlnb, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mlnb.datasets.load("aucs").save(pathlib.Path(folder) / "aucs.mlnb")
    ...     mlnb.load(pathlib.Path(folder) / "aucs.mlnb")
    <MultilayerNetwork 'aucs': 61 nodes of 1 type, 5 layers, 0 link sets>
    """
    if not isinstance(saved := read_saved(path), Work):
        return saved
    from mlnb.app.workbench.bench import Workbench

    return Workbench(saved, file=path if isinstance(path, str | os.PathLike) else None)
