"""MRI scans as the paper's voxel graphs, in memory or bulk-imported into a sandbox."""

from __future__ import annotations

import hashlib
import itertools
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
import scipy.sparse as sp
from scipy import ndimage

from .stores import Array, Edges, Store

CROP = np.s_[35:135, 45:195, 45:135]
PAPER_SHAPE = (256, 287, 256)
GRAPH: dict[str, Any] = {"relationship_types": ["NEAR"], "relationship_weight_property": "weight"}


@dataclass(frozen=True)
class Scan:
    """Intensities from 0 to 1, and the voxels to find. A voxel's node id is its flat index."""

    intensity: Array
    target: Array

    @classmethod
    def from_files(cls, scan: Path, mask: Path) -> Scan:
        intensity, target = (np.squeeze(nibabel.load(path).get_fdata()) for path in (scan, mask))
        if intensity.ndim != 3 or intensity.shape != target.shape:
            sys.exit(f"The scan and the mask must have one 3D shape, not {intensity.shape} and {target.shape}.")
        intensity = np.nan_to_num(intensity).clip(0)
        if not (target > 0).any() or not intensity.any():
            sys.exit("The scan or the mask is empty.")
        return cls(intensity / intensity.max(), target > 0)

    @classmethod
    def atlas(cls) -> Scan:
        """The MNI152 T1 that nilearn ships. The left lateral ventricle is derived from the atlas's tissue maps."""
        spec = find_spec("nilearn")
        assert spec is not None
        folder = Path(str(spec.origin)).parent / "datasets" / "data"
        maps = [
            nibabel.load(folder / f"mni_icbm152_{kind}_tal_nlin_sym_09a_converted.nii.gz").get_fdata()
            for kind in ("t1", "gm", "wm")
        ]
        intensity, grey, white = (values / values.max() for values in maps)
        box = np.zeros(intensity.shape, bool)
        box[55:98, 60:175, 70:110] = True
        bodies, _ = ndimage.label(ndimage.binary_opening(box & (intensity > 0) & (grey + white < 0.5), iterations=2))
        return cls(intensity, bodies == 1 + np.bincount(bodies.ravel())[1:].argmax())

    def cropped(self) -> Scan:
        return Scan(self.intensity[CROP], self.target[CROP])

    def resampled(self, shape: tuple[int, ...]) -> Scan:
        factors = np.divide(shape, self.intensity.shape)
        return Scan(ndimage.zoom(self.intensity, factors, order=1), ndimage.zoom(self.target, factors, order=0))

    def seeds(self, count: int = 75) -> list[int]:
        voxels = np.flatnonzero(self.target)
        return list(map(int, np.random.default_rng(0).choice(voxels, min(count, len(voxels)), replace=False)))

    def edges(self) -> Iterator[Edges]:
        """Tails, heads and weights, a slice at a time: each voxel with those of its 26 neighbours that are alike."""
        steps = [step for step in itertools.product((-1, 0, 1), repeat=3) if step > (0, 0, 0)]
        area = self.intensity[0].size
        for x in range(len(self.intensity)):
            level = np.sqrt(self.intensity[x : x + 2])
            index = x * area + np.arange(level.size).reshape(level.shape)
            parts = []
            for dx, *across in (step for step in steps if step[0] < len(level)):
                spans = list(zip(across, level.shape[1:], strict=True))
                here: Any = (0, *(slice(max(0, -d), n - max(0, d)) for d, n in spans))
                there: Any = (dx, *(slice(max(0, d), n + min(0, d)) for d, n in spans))
                likeness = np.exp(-(((level[here] - level[there]) / 0.05) ** 2))
                kept = likeness >= 0.1
                parts.append((index[here][kept], index[there][kept], 10 * likeness[kept]))
            tail, head, weight = map(np.concatenate, zip(*parts, strict=True))
            order = np.argsort(tail, kind="stable")
            yield tail[order], head[order], weight[order]

    def matrix(self) -> Any:
        tail, head, weight = map(np.concatenate, zip(*self.edges(), strict=True))
        half = sp.coo_array((weight, (tail, head)), shape=(self.intensity.size,) * 2).tocsr()
        return half + half.T

    def stored(self, work: Path) -> Store:
        home = work / f"scan-{hashlib.sha256(self.intensity.tobytes()).hexdigest()[:12]}"
        return Store.of(home, "Voxel", self.intensity.size, 13 * self.intensity.size, self.edges())
