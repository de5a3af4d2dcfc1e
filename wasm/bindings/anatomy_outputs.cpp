#include "bindings/anatomy_outputs.h"

#include <array>

namespace qm::js {
namespace {

// For each kind of match, its name, and about how far a point then is from its true place in
// MNI305. Those of the cortex and the head shape were measured against FreeSurfer's registration.
constexpr std::array kMatches{std::pair{"template", 0.0}, std::pair{"cortex", 0.003},
                              std::pair{"head-shape", 0.014}, std::pair{"fiducials", 0.02},
                              std::pair{"nothing", 0.025}};
constexpr double kRadiusPerError = 1.8;  // a Gaussian's 95% ball over its median distance

}  // namespace

Anatomy::Anatomy(const Study& study, const TemplateHead& head)
    : atlas_(head), registration_(register_head(study, head, atlas_.cortex())) {}

val Anatomy::registration() const {
  const auto [matched, error] = kMatches[static_cast<std::size_t>(registration_.matched)];
  Matrix rows = registration_.head_to_mni.affine().transpose();
  rows.row(3) /= kMillimetre;
  return object({{"matched", val(matched)},
                 {"distanceMm",
                  or_null(registration_.distance, [](double m) { return val(m / kMillimetre); })},
                 {"errorMm", val(std::round(error / kMillimetre))},
                 {"headToMniMm", numbers(rows.reshaped())}});
}

val Anatomy::neighbours(const SourceSpace& space) const {
  const Nearest sources(moved(registration_.head_to_mni, space.positions));
  const auto to_js = [](const Indices& found) { return typed_array(found.data(), found.size()); };
  return object({{"vertexOfSource", to_js(atlas_.cortex().to_each(sources.points()))},
                 {"sourceOfVertex", to_js(sources.to_each(atlas_.cortex().points()))}});
}

void Anatomy::name(val source, const Vec3& position, std::optional<double> radius) const {
  const Vec3 place = registration_.head_to_mni * position;
  const double error = kMatches[static_cast<std::size_t>(registration_.matched)].second;
  source.set("mniMm", numbers(place, kMillimetre));
  source.set("regionName", atlas_.name_at(place));
  const std::vector<RegionShare> likely =
      radius ? atlas_.regions_around(place, std::hypot(*radius, kRadiusPerError * error))
             : std::vector<RegionShare>();
  source.set("likelyRegions", array(likely, [](const RegionShare& region) {
               return object({{"name", val(region.name)}, {"share", val(region.share)}});
             }));
}

}  // namespace qm::js
