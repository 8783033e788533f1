"""The released name of `resources.downloads.patience`."""

import sys

from resources.downloads.patience import *  # noqa: F403

sys.modules[__name__] = sys.modules["resources.downloads.patience"]
