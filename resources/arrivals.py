"""The released name of `resources.inbox.arrivals`."""

import sys

from resources.inbox.arrivals import *  # noqa: F403

sys.modules[__name__] = sys.modules["resources.inbox.arrivals"]
