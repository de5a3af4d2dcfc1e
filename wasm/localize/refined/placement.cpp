#include "localize/refined/placement.h"

#include "linalg/dense.h"
#include "linalg/order.h"
#include "localize/refined/closer_look.h"
#include "localize/refined/faint_source.h"
#include "localize/refined/uncertainty.h"

namespace qm {
namespace {

// Nats of evidence. A source gets a second look under the first, and a closer one over the second.
constexpr float kModest = 120;
constexpr float kClear = 60;

// Of each dipole, best supported first.
struct Survey {
  Dipoles dipoles;
  VectorF evidence;
  std::vector<VectorF> maps;
  Matrix courses;  // that the second looks found; zero where there was none
};

// By how much the likelihood falls without each. A deep dipole's moment can be large and mean
// little.
VectorF evidence_for_each(Posterior& posterior, const Configuration& configuration) {
  VectorF evidence(std::ssize(configuration.dipoles));
  for (Index d = 0; d < evidence.size(); ++d) {
    Dipoles others = without(configuration.dipoles, d);
    evidence[d] = static_cast<float>(configuration.log_likelihood -
                                     (others.empty() ? 0 : posterior.fit(others)));
  }
  return evidence;
}

// Step 5. Dipole d moves to the peak of its map.
void look_again(const Observation& observed, Posterior& posterior, Survey& survey, Index d) {
  Matrix courses(survey.courses.rows(), d + 1);
  for (Index k = 0; k <= d; ++k)
    courses.col(k) = times(observed.compressed->courses, posterior.course_of(survey.dipoles, k));
  const SecondLook look =
      look_for_faint_source(posterior, without(survey.dipoles, d), *observed.white,
                            observed.model->pattern_shares, courses.col(d), courses.leftCols(d));
  survey.maps[d] = look.map;
  survey.courses.col(d) = look.course;
  survey.dipoles[d].source = look.peak;
  posterior.fit(survey.dipoles);
}

Survey map_each(const Observation& observed, Posterior& posterior, const Configuration& best) {
  const VectorF evidence = evidence_for_each(posterior, best);
  const Indices ranks = top(evidence, evidence.size());
  Survey survey{.evidence = evidence(ranks),
                .maps = std::vector<VectorF>(ranks.size()),
                .courses = Matrix::Zero(observed.white->response.cols(), evidence.size())};
  for (const Index d : ranks) survey.dipoles.push_back(best.dipoles[d]);
  for (Index d = evidence.size() - 1; d >= 0; --d) {
    if (survey.evidence[d] < kModest) {
      look_again(observed, posterior, survey, d);
    } else {
      survey.maps[d] = posterior_map(posterior, survey.dipoles, d);
    }
    // What the dipoles leave unexplained counts as noise, and flattens the likelihood by as much.
    if (survey.evidence[d] >= kClear)
      survey.maps[d] /= static_cast<float>(posterior.misfit(survey.dipoles));
  }
  return survey;
}

void report(const Observation& observed, Posterior& posterior, Survey survey,
            Selection& selection) {
  const Model& model = *observed.model;
  Dipoles& dipoles = survey.dipoles;
  selection.sources.clear();
  for (Index d = 0; d < std::ssize(dipoles); ++d) {
    VectorF& map = survey.maps[d];
    // Lower than the other dipoles' points, which may be all that a tiny source space has left.
    map(selection.sources).setConstant(2 * kImpossible);
    const Cloud cloud = survey.evidence[d] < kClear
                            ? cloud_of(map, model.sources.positions)
                            : look_closer(posterior.isolate(dipoles, d), map, model);
    selection.sources.push_back(spatial_median(cloud, map, model.sources.positions));
    selection.regions.push_back(
        region_around(selection.sources.back(), map, model, observed.options->displacement));
  }
  selection.is_ranked = true;
  // Without normals to trust, nothing holds a moment's silent part, and the ridge refit does
  // better.
  if (dipoles.empty() || model.misplacement > 0 || !model.sources.has_normals()) return;
  for (std::size_t d = 0; d < dipoles.size(); ++d) dipoles[d].source = selection.sources[d];
  posterior.fit(dipoles);
  selection.orientations.resize(3, std::ssize(dipoles));
  for (Index d = 0; d < std::ssize(dipoles); ++d)
    selection.orientations.col(d) = dipoles[d].orientation;
}

}  // namespace

void place_sources(const Observation& observed, Posterior& posterior, const Configuration& best,
                   Selection& selection) {
  Survey first = map_each(observed, posterior, best);
  if (first.dipoles.empty() || first.evidence[0] >= kClear) {
    report(observed, posterior, std::move(first), selection);
    return;
  }
  // With no clear source, each was mapped beside others that were fitted to noisy time courses, or
  // to noise alone. So all are fitted to the courses just found, and mapped once more.
  const Compressed compressed = compress_along(first.courses, *observed.white,
                                               observed.compressed->precisions, *observed.options);
  Observation again = observed;
  again.compressed = &compressed;
  Posterior refitted(*again.model, compressed, *again.options);
  Configuration found;
  for (const Dipole& dipole : first.dipoles) found.dipoles.push_back({dipole.source});
  found.log_likelihood = refitted.fit(found.dipoles);
  report(again, refitted, map_each(again, refitted, found), selection);
}

}  // namespace qm
