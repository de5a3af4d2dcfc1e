// What the atlas and the registration add to the objects of bindings/outputs.h.
#pragma once

#include "anatomy/atlas.h"
#include "anatomy/registration.h"
#include "bindings/values.h"

namespace qm::js {

class Anatomy {
 public:
  Anatomy(const Study& study, const TemplateHead& head);

  val registration() const;
  // For drawing a source space on the template's cortex: the nearest points, in both directions.
  val neighbours(const SourceSpace& space) const;
  // Sets a source's MNI coordinates and regions. `radius` is that of its 95% region, if it has one.
  void name(val source, const Vec3& position, std::optional<double> radius) const;

 private:
  Atlas atlas_;
  Registration registration_;
};

}  // namespace qm::js
