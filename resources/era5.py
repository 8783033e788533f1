"""The released name of `resources.downloads.era5`."""

import sys

from resources.downloads.era5 import *  # noqa: F403

sys.modules[__name__] = sys.modules["resources.downloads.era5"]
