#include "head/template_head.h"

#include "head/eeg_gain.h"

namespace qm {
namespace {

// Points of the scalp above the ears and the nasion.
Points cap_of(const Points& scalp) {
  Indices upper;
  for (Index v = 0; v < scalp.cols(); ++v) {
    if (scalp(2, v) > 0) upper.push_back(v);
  }
  return scalp(Eigen::indexing::all, upper);
}

SourceSpace place_sources(const TemplateHead& head, const Transform& mri_to_head) {
  SourceSpace space{.subject = "fsaverage"};
  for (const SourcePart& hemisphere : head.hemispheres) {
    const SourcePart& part = space.parts.emplace_back(
        SourcePart{SpaceKind::kSurface, hemisphere.vertices, hemisphere.mesh.moved(mri_to_head)});
    const Index count = std::ssize(part.vertices);
    space.positions.conservativeResize(3, space.count() + count);
    space.normals.conservativeResize(3, space.count());
    space.positions.rightCols(count) = part.mesh.vertices(Eigen::indexing::all, part.vertices);
    space.normals.rightCols(count) =
        part.mesh.vertex_normals()(Eigen::indexing::all, part.vertices);
  }
  space.on_surface.assign(space.count(), true);
  return space;
}

Blocks stack(Blocks upper, Blocks lower) {
  if (upper.count() == 0) return lower;
  if (lower.count() == 0) return upper;
  Blocks both(upper.count(), upper.rows() + lower.rows());
  for (Index p = 0; p < both.panels(); ++p) {
    const auto middle = std::copy_n(upper.panel(p).begin(), upper.rows(), both.panel(p).begin());
    std::copy_n(lower.panel(p).begin(), lower.rows(), middle);
  }
  return both;
}

std::span<float> values_of(MatrixF& matrix) {
  return {matrix.data(), static_cast<std::size_t>(matrix.size())};
}

bool recall(const Memo& memo, Conductor& conductor, Blocks& gain) {
  return memo.recall && memo.recall("potentials", values_of(conductor.potentials)) &&
         memo.recall("gain", gain.values());
}

void keep(const Memo& memo, Conductor& conductor, Blocks& gain) {
  if (!memo.keep) return;
  memo.keep("potentials", values_of(conductor.potentials));
  memo.keep("gain", gain.values());
}

}  // namespace

MeasurementInfo TemplateHead::measurement_info() const {
  constexpr Index kShapeStep = 8;
  MeasurementInfo info;
  info.channels = sensors;
  info.device_to_head = device_to_head;
  info.fiducials = moved(mri_to_head, fiducials);
  info.head_shape = cap_of(moved(mri_to_head, scalp.vertices))(
      Eigen::indexing::all, Eigen::seq(0, Eigen::indexing::last, kShapeStep));
  return info;
}

TemplateForward template_forward(const TemplateHead& head, const Transform& mri_to_head,
                                 const MeasurementInfo& info, const std::vector<Channel>& channels,
                                 const Memo& memo, const Progress& progress) {
  TemplateForward made;
  Forward& forward = made.forward;
  forward.sources = place_sources(head, mri_to_head);
  forward.mri_to_head = mri_to_head;
  forward.info.fiducials = moved(mri_to_head, head.fiducials);
  forward.info.device_to_head = info.device_to_head.value_or(head.device_to_head);

  std::vector<Channel>& rows = forward.info.channels;
  std::copy_if(channels.begin(), channels.end(), std::back_inserter(rows),
               std::mem_fn(&Channel::is_meg));
  Blocks meg;
  if (!rows.empty()) {
    const Mesh skull = head.inner_skull.moved(mri_to_head);
    Conductor& conductor = made.conductor.emplace(unsolved_conductor(skull));
    meg = Blocks(forward.sources.count(), std::ssize(rows));
    if (!recall(memo, conductor, meg)) {
      meg = {};
      progress.report("Solving the conductor", 0);
      conductor = solve_conductor(skull);
      meg = meg_gain(rows, info, *forward.info.device_to_head, head.coil_shapes, conductor,
                     forward.sources.positions, progress);
      keep(memo, conductor, meg);
    }
  }

  Points electrodes(3, std::ssize(channels) - std::ssize(rows));
  Index next = 0;
  for (const Channel& channel : channels) {
    if (channel.is_meg()) continue;
    electrodes.col(next++) = channel.position;
    rows.push_back(channel);
  }
  Blocks eeg;
  if (next > 0) {
    made.eeg_sphere = fit_sphere(cap_of(moved(mri_to_head, head.scalp.vertices)));
    eeg = eeg_gain(electrodes, *made.eeg_sphere, forward.sources.positions, progress);
  }
  forward.gain = stack(std::move(meg), std::move(eeg));
  return made;
}

}  // namespace qm
