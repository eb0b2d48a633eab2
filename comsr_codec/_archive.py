"""The modules that pickles of releases 1.0 and 1.1 name. Only unpickling imports this."""

import sys

from ._comsr import results
from ._library import reader, snapshots

for _name, _module in {"results": results, "reader": reader, "snapshots": snapshots}.items():
    sys.modules[f"{__name__}.{_name}"] = _module
