"""Runs PuLP's own tests of cbc with another command in its place, and prints which failed."""
import json
import sys
import unittest

import pulp
from pulp.tests import test_pulp

pulp.PULP_CBC_CMD.pulp_cbc_path = sys.argv[1]
result = unittest.TestResult()
unittest.defaultTestLoader.loadTestsFromTestCase(test_pulp.PULP_CBC_CMDTest).run(result)
failed = {case.id().split(".")[-1]: trace[-600:] for case, trace in result.failures + result.errors}
print(json.dumps({"ran": result.testsRun - len(result.skipped), "failed": failed}))
