#include <utility>

#include "head/name_index.h"
#include "io/fif/codes.h"
#include "io/fif/info.h"
#include "io/fif/readers.h"

namespace qm::io::fif {
namespace {

constexpr int kFixedOrientation = 1;

Transform to_head_from(int stored_frame, const Forward& forward) {
  if (stored_frame == frame::kHead) return Transform::Identity();
  if (stored_frame != frame::kMri || !forward.mri_to_head) {
    throw damaged("its coordinates cannot be brought into the head frame");
  }
  return *forward.mri_to_head;
}

// Where every vertex names its nearest source, a source's normal is the mean over that patch.
Points patch_normals(const Block& block, const Points& normals) {
  const Tag* tag = block.find(tag::kSourceNearest);
  if (tag == nullptr) return normals;
  const Numbers nearest = tag->numbers();
  Points sums = Points::Zero(3, normals.cols());
  for (Index v = 0; v < normals.cols(); ++v) {
    if (nearest[v] >= 0 && nearest[v] < static_cast<double>(normals.cols())) {
      sums.col(static_cast<Index>(nearest[v])) += normals.col(v);
    }
  }
  for (Index v = 0; v < normals.cols(); ++v) {
    if (sums.col(v).isZero()) sums.col(v) = normals.col(v);
  }
  return sums;
}

void append_sources(const Block& block, Forward& forward) {
  const Transform to_head = to_head_from(block.integer_or(tag::kFrame, frame::kMri), forward);
  const Tag& stored_points = block.require(tag::kSourcePoints, "the sources' positions");
  const Points points = read_points(stored_points);
  const Points stored_normals =
      read_points(block.require(tag::kSourceNormals, "the sources' normals"));
  if (stored_normals.cols() != points.cols()) throw damaged("the normals do not match the sources");
  if (points.cwiseAbs().maxCoeff() > 10) throw damaged("its sources are not given in metres");
  const Points normals = patch_normals(block, stored_normals);

  SourceSpace& space = forward.sources;
  space.subject = block.text_or(tag::kSubject, space.subject);
  SourcePart& part = space.parts.emplace_back();
  const int type = block.integer_or(tag::kSourceType, 1);
  if (type == 1) part.kind = SpaceKind::kSurface;
  if (type == 2) part.kind = SpaceKind::kVolume;
  if (const Tag* triangles = block.find(tag::kSourceTriangles); triangles != nullptr && type == 1) {
    part.mesh = read_mesh(stored_points, *triangles).moved(to_head);
  }
  if (const Tag* selection = block.find(tag::kSourceSelection)) {
    const Numbers used = selection->numbers();
    for (Index v = 0; v < points.cols(); ++v) {
      if (used[v] != 0) part.vertices.push_back(v);
    }
  }

  Index next = space.count();
  const Index total = next + std::ssize(part.vertices);
  check_limit(static_cast<double>(total), limit::kSources, "or more sources");
  space.positions.conservativeResize(3, total);
  space.normals.conservativeResize(3, total);
  space.on_surface.resize(total, part.kind == SpaceKind::kSurface);
  // MNE-Python fills in +z for the points of a volume, and for discrete ones that were given none.
  const bool has_normals = part.kind != SpaceKind::kVolume && !stored_normals.topRows<2>().isZero();
  for (const Index v : part.vertices) {
    space.positions.col(next) = to_head * Vec3(points.col(v));
    space.normals.col(next++) =
        has_normals ? (to_head.linear() * normals.col(v)).normalized() : Vec3::Zero();
  }
}

// One modality's gain: a row of the file for each source component, a column for each channel.
struct StoredGain {
  Names channels;
  Array array;
  Mat3 rotation;
  bool fixed;
};

StoredGain find_gain(const Block& block, const Block& parent, const Forward& forward) {
  for (const Block* named : block.all(block::kNamedMatrix)) {
    const Tag* gain = named->find(tag::kGain);
    if (gain == nullptr) continue;
    StoredGain stored{named->require(tag::kColumnNames, "the gain's channels").names(),
                      gain->array(2),
                      to_head_from(block.integer_or(tag::kFrame, frame::kHead), forward).linear(),
                      block.integer_or(tag::kOrientation, 2) == kFixedOrientation};
    restore_long_names(stored.channels, parent);
    // MNE-Python does not escape colons in this list. The channel records have the same order.
    if (std::ssize(stored.channels) > stored.array.shape[1]) {
      std::vector<Channel> described = read_channels(parent);
      const bool is_meg = block.integer_or(tag::kModality, kMegChannel) == kMegChannel;
      std::erase_if(described,
                    [is_meg](const Channel& c) { return is_meg ? !c.is_meg() : !c.is_eeg(); });
      stored.channels = names_of(described);
    }
    if (stored.array.shape !=
        Indices{forward.sources.count() * (stored.fixed ? 1 : 3), std::ssize(stored.channels)}) {
      throw damaged("the gain does not match its sources and channels");
    }
    return stored;
  }
  throw damaged("it lacks the gain");
}

void copy_gain(const StoredGain& stored, Index first_row, Forward& forward) {
  const Numbers& values = stored.array.values;
  const Index channels = std::ssize(stored.channels);
  for (Index i = 0; i < forward.sources.count(); ++i) {
    for (Index c = 0; c < channels; ++c) {
      const Index x = 3 * i * channels + c;
      const Vec3 field =
          stored.fixed
              ? Vec3(values[i * channels + c] * forward.sources.normals.col(i))
              : stored.rotation * Vec3(values[x], values[x + channels], values[x + 2 * channels]);
      if (!(field.squaredNorm() < 1e30)) {
        throw InputError("The gain of source ", i, " at channel ", stored.channels[c],
                         " is not a number. Compute the forward solution again, with its sources "
                         "inside the skull.");
      }
      forward.gain.set_row(i, first_row + c, field);
    }
  }
}

}  // namespace

Forward read_forward(const Block& root) {
  const Block* parent = root.first(block::kParentMeasurement);
  if (parent == nullptr) throw damaged("it lacks the sensors of its forward solution");
  Forward forward{.info = read_info(*parent)};
  if (const Block* mri = root.first(block::kParentMri)) {
    forward.mri_to_head = read_transform(*mri, frame::kMri, frame::kHead);
  }
  for (const Block* block : root.all(block::kSourceSpace)) append_sources(*block, forward);

  const std::vector<Channel> described = std::exchange(forward.info.channels, {});
  const NameIndex index(names_of(described));
  std::vector<StoredGain> gains;
  for (const Block* block : root.all(block::kForward)) {
    gains.push_back(find_gain(*block, *parent, forward));
    for (const std::string& name : gains.back().channels) {
      const auto place = index.find(name);
      if (!place) throw damaged("the gain's channel ", name, " is not described");
      forward.info.channels.push_back(described[*place]);
    }
    check_limit(static_cast<double>(forward.info.channels.size()), limit::kChannels,
                "or more channels");
  }

  const Index rows = std::ssize(forward.info.channels);
  check_limit(3 * static_cast<double>(rows) * static_cast<double>(forward.sources.count()),
              limit::kGainValues, "gain values");
  forward.gain = Blocks(forward.sources.count(), rows);
  forward.fixed_orientation = gains.front().fixed;
  Index first_row = 0;
  for (const StoredGain& gain : gains) {
    copy_gain(gain, first_row, forward);
    first_row += std::ssize(gain.channels);
  }
  return forward;
}

}  // namespace qm::io::fif
