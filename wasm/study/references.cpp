#include "study/references.h"

#include "head/name_index.h"
#include "localize/whitener.h"

namespace qm {
namespace {

Projector average_reference(const std::vector<Channel>& channels) {
  const Names eeg =
      names_of(picked(channels, channels_where(channels, std::mem_fn(&Channel::is_eeg))));
  return {"Average EEG reference", eeg, Vector::Ones(std::ssize(eeg))};
}

bool has_mean_of_zero(const std::vector<Response>& conditions, const Indices& rows) {
  constexpr double kRoundingShare = 1e-3;
  return std::all_of(conditions.begin(), conditions.end(), [&](const Response& response) {
    const Matrix eeg = response.data(rows, Eigen::indexing::all);
    return eeg.colwise().sum().norm() <= kRoundingShare * eeg.norm();
  });
}

}  // namespace

std::vector<Projector> gather_projectors(const std::vector<Channel>& channels,
                                         std::vector<Projector> stored,
                                         const std::vector<Projector>& of_covariance) {
  stored.insert(stored.end(), of_covariance.begin(), of_covariance.end());
  stored.push_back(average_reference(channels));
  std::erase_if(stored, [&](const Projector& projector) {
    return projected_directions(channels, {projector}).cols() == 0;
  });
  return stored;
}

Finding check_reference(const Recording& recording) {
  const MeasurementInfo& info = recording.info;
  const NameIndex bads(info.bads);
  const Indices all = channels_where(info.channels, std::mem_fn(&Channel::is_eeg));
  const Indices good = channels_where(
      info.channels, [&](const Channel& c) { return c.is_eeg() && !bads.has(c.name); });
  const bool is_declared = std::any_of(info.projectors.begin(), info.projectors.end(),
                                       std::mem_fn(&Projector::is_average_reference));
  if (is_declared || has_mean_of_zero(recording.conditions, good) ||
      has_mean_of_zero(recording.conditions, all))
    return std::nullopt;
  return note("average-reference",
              "The EEG had no average reference, so one was applied to the data, the gain and the "
              "covariance.");
}

}  // namespace qm
