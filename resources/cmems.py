"""The released name of `resources.downloads.cmems`."""

import sys

from resources.downloads.cmems import *  # noqa: F403

sys.modules[__name__] = sys.modules["resources.downloads.cmems"]
