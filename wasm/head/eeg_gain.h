#pragma once

#include "head/mesh.h"
#include "linalg/blocks.h"
#include "support/progress.h"

namespace qm {

// Sources farther from the centre than this share of the radius are drawn in to it. The model holds
// only inside the brain layer, which ends at 0.9, and no cortex is a sphere.
inline constexpr double kDeepestEegShell = 0.88;

// Potentials at electrodes, projected on the scalp, of unit dipoles in four concentric spheres:
// brain, fluid, skull and scalp, with MNE-Python's radii and conductivities. It sums the exact
// Legendre series (de Munck & Peters, 1993). `skull_factor` multiplies the skull's conductivity.
Blocks eeg_gain(const Points& electrodes, const Sphere& scalp, const Points& positions,
                const Progress& progress, double skull_factor = 1);

}  // namespace qm
