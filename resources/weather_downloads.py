"""The released name of `resources.downloads.weather`."""

import sys

from resources.downloads.weather import *  # noqa: F403

sys.modules[__name__] = sys.modules["resources.downloads.weather"]
