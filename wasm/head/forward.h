// Where sources may be, and the field of each. Head coordinates, SI units.
#pragma once

#include "head/mesh.h"
#include "head/recording.h"
#include "linalg/blocks.h"
#include "support/error.h"

namespace qm {

enum class SpaceKind : std::uint8_t { kSurface, kVolume, kDiscrete };

// A hemisphere, a volume or a set of points. The parts' sources follow one another.
struct SourcePart {
  SpaceKind kind = SpaceKind::kDiscrete;
  Indices vertices;  // of its sources, among all the part's points
  Mesh mesh;         // a surface's, where the file has it
};

struct SourceSpace {
  Points positions;
  Points normals;                // zero where there is none
  std::vector<bool> on_surface;  // for each source
  std::vector<SourcePart> parts;
  std::string subject;  // FreeSurfer's name for the anatomy, if it is known

  Index count() const { return positions.cols(); }
  void check(Index i) const {
    if (i >= 0 && i < count()) return;
    throw InputError("There is no source ", i, " on this head. Choose one from 0 to ", count() - 1,
                     ".");
  }
  // Some sources from all over the space.
  Indices spread_sample(Index most = 700) const {
    Indices sample(std::min(most, count()));
    for (Index i = 0; i < std::ssize(sample); ++i) sample[i] = i * count() / std::ssize(sample);
    return sample;
  }
  bool has_normals() const { return normals.colwise().squaredNorm().minCoeff() > 0.5; }
  // A square root of the covariance with variance 1 along the normal and spread² across it.
  Mat3 orientation_prior(Index i, double spread) const {
    const Vec3 normal = normals.col(i);
    if (normal.isZero()) return Mat3::Identity();
    return spread * Mat3::Identity() + (1 - spread) * normal * normal.transpose();
  }
};

struct Forward {
  MeasurementInfo info;  // a channel for each row of the gain
  SourceSpace sources;
  Blocks gain;  // channels × 3 for each source: the field of 1 A·m along x, y and z
  bool fixed_orientation = false;
  std::optional<Transform> mri_to_head;
};

}  // namespace qm
