// The head that makes a trial's fields, where that is not the one that the methods are given.
#pragma once

#include "study/study.h"

namespace qm {

struct TrueDipole {
  Index index = 0;  // the point of the source space that it stands for
  Vec3 position = Vec3::Zero();
  Vec3 orientation = Vec3::Zero();
};

// A head moved by 2 mm and 1°, and sources off the grid and off the normal.
class ModelError {
 public:
  ModelError(const SourceSpace& space, Index sources, std::uint32_t seed);

  const Transform& movement() const { return movement_; }
  // A point of the source space, as it is in the trial's source number `source`.
  TrueDipole displaced(Index index, Index source) const;

 private:
  const SourceSpace* space_;
  Transform movement_;
  Points shifts_;
  Points tilts_;
};

// A turn about the middle of the sources.
Transform turn_head(const SourceSpace& space, const Vec3& axis, double angle);

// The field that the model gives 1 A·m at a source.
Vector model_field(const Model& model, Index source, const Vec3& orientation);

class TrueHead {
 public:
  // `other` is the MEG's conductor under mismatch. Without it, a shell is wrapped around the
  // sources.
  TrueHead(const Study& study, const CoilShapes& shapes, const Boundaries* other)
      : study_(&study), shapes_(&shapes), other_(other) {}

  // Channels × dipoles of 1 A·m, from geometry, and projected as the model's fields are. Mismatch
  // changes the conductor. The EEG of a user's forward solution has no geometry here: it takes the
  // model's field at each dipole's index.
  Matrix fields(const std::vector<TrueDipole>& dipoles, const Transform& movement, bool mismatch);

 private:
  const Conductor& other_conductor();

  const Study* study_;
  const CoilShapes* shapes_;
  const Boundaries* other_;
  std::optional<Conductor> other_conductor_;
};

}  // namespace qm
