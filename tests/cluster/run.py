"""Runs the test programs named as arguments against PostgreSQL, and then the tests in this folder.

`-k TEXT` in their place runs only those of this folder's tests whose names contain TEXT.
"""

import os
import subprocess
import sys
import unittest

from servers import Postgres
from world import WorldTest


def main(arguments):
    loader = unittest.TestLoader()
    if arguments[:1] == ["-k"]:
        loader.testNamePatterns, arguments = [f"*{arguments[1]}*"], []

    # Killing a process loses nothing that it has written, synced or not.
    with Postgres(fsync="off") as postgres:
        environment = {**os.environ, "GOAPD_TEST_POSTGRES": postgres.server_url(),
                       "PATH": f"{postgres.programs}:{os.environ['PATH']}"}
        status = arguments and subprocess.run(["tests/run", *arguments], env=environment).returncode
        WorldTest.postgres = postgres
        tests = loader.discover(os.path.dirname(__file__), "*_test.py")
        result = unittest.TextTestRunner(verbosity=2).run(tests)
    return 0 if not status and result.wasSuccessful() and result.testsRun > 0 else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
