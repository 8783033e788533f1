"""The released name of `resources.inbox.ship_files`."""

import sys

from resources.inbox.ship_files import *  # noqa: F403

sys.modules[__name__] = sys.modules["resources.inbox.ship_files"]
