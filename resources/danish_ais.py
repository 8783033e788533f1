"""The released name of `resources.downloads.danish_ais`."""

import sys

from resources.downloads.danish_ais import *  # noqa: F403

sys.modules[__name__] = sys.modules["resources.downloads.danish_ais"]
