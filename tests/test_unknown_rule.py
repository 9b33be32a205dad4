"""A rule that the model gains is refused by everything that has not been taught it."""

import json
import os
import shutil
import subprocess
import sys

from shopbench import VERSION_3_FEATURES, VERSION_3_OBJECTIVES, VERSION_4_FEATURES
from tests.support import ROOT

TRIAL = """
import json
import shopbench
from attrs import evolve
from tests.schedule_files import TWO_JOBS

shop = evolve(TWO_JOBS, metadata={"teleport": True})
said = {name: each.reason_to_skip(shop) for name, each in shopbench.Registry().solvers.items()}
attempts = {
    "Decoder": lambda: shopbench.Decoder(shop),
    ".fjs": lambda: shopbench.write_instance(shop, "shop.fjs"),
    ".xlsx": lambda: shopbench.write_instance(shop, "shop.xlsx"),
}
for name, attempt in attempts.items():
    try:
        attempt()
        said[name] = None
    except (shopbench.InputError, shopbench.UnsupportedError) as error:
        said[name] = str(error)
print(json.dumps(said))
"""


def test_a_feature_that_nobody_knows_is_refused_by_name(tmp_path):
    ignore = shutil.ignore_patterns("__pycache__")
    core = shutil.copytree(ROOT / "core" / "shopbench", tmp_path / "shopbench", ignore=ignore)
    features = core / "model" / "features.py"
    text = features.read_text(encoding="utf-8")
    text = text.replace("\n\n\nVERSION_1_FEATURES", '\n    NEW = "teleport"\n\nVERSION_1_FEATURES')
    text = text.replace("used = {", 'used = {Feature.NEW: "teleport" in instance.metadata,')
    features.write_text(text, encoding="utf-8")

    variables = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    printed = subprocess.check_output([sys.executable, "-c", TRIAL], cwd=tmp_path, env=variables)

    said = json.loads(printed)
    assert said.keys() >= {"auto", "cpsat", "tabu", "external", "Decoder", ".fjs", ".xlsx"}
    assert [name for name, why in said.items() if "teleport" not in (why or "")] == []


def test_a_new_feature_or_metric_has_not_slipped_into_a_released_list():
    """It must go at the end of its enumeration."""
    assert (VERSION_3_FEATURES[-1], VERSION_4_FEATURES[-1]) == ("vehicles", "start_ups")
    assert VERSION_3_OBJECTIVES[-1] == "energy"
