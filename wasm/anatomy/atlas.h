// Names for places in MNI305: the regions of the template's cortex.
#pragma once

#include <string>

#include "anatomy/nearest.h"
#include "head/template_head.h"

namespace qm {

struct RegionShare {
  std::string name;
  double share = 0;
};

class Atlas {
 public:
  explicit Atlas(const TemplateHead& head);

  // The left hemisphere's vertices, and then the right's.
  const Nearest& cortex() const { return cortex_; }

  // The region of the nearest vertex, after "near" if the place is not in the cortex.
  std::string name_at(const Vec3& place) const;

  // The regions that a source may be in, if it lies within `radius` of the place with a
  // probability of 95%. The likeliest is first.
  std::vector<RegionShare> regions_around(const Vec3& place, double radius) const;

 private:
  std::string name_of(Index region) const;

  Nearest cortex_;
  Names names_;
  Indices regions_;  // of each vertex; the right hemisphere's follow the left's
  Vector areas_;
};

}  // namespace qm
