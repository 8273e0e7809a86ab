"""Packaging that pyproject.toml cannot express: the wheel carries checkpoints/ inside leap_jax."""

import shutil
from pathlib import Path

from setuptools import find_packages, setup
from setuptools.command.build_py import build_py


class BuildWithStarter(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            target = Path(self.build_lib, "leap_jax", "checkpoints")
            shutil.rmtree(target, ignore_errors=True)
            shutil.copytree("checkpoints", target)


setup(
    packages=find_packages(include=["leap_jax*", "experiments*"]),
    package_data={
        "leap_jax": ["py.typed"],
        "leap_jax._legacy": ["problems/*"],
        "leap_jax.datasets": ["*.json"],
        "leap_jax.datasets._rules": ["labels/*.jsonl", "labels/*/*.jsonl"],
        "leap_jax.server": ["static/*"],
        "experiments": ["flags/*.flags", "flags/*/*.flags", "labels/**/*.txt", "problems/*"],
    },
    cmdclass={"build_py": BuildWithStarter},
)
