"""The released name of `resources.inbox.intake`."""

import sys

from resources.inbox.intake import *  # noqa: F403

sys.modules[__name__] = sys.modules["resources.inbox.intake"]
