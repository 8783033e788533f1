"""The released name of `resources.inbox.ais_intake`."""

import sys

from resources.inbox.ais_intake import *  # noqa: F403

sys.modules[__name__] = sys.modules["resources.inbox.ais_intake"]
