"""The released name of `resources.inbox.guarded_reader`."""

import sys

from resources.inbox.guarded_reader import *  # noqa: F403

sys.modules[__name__] = sys.modules["resources.inbox.guarded_reader"]
