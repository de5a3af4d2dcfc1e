#include "io/fif/codes.h"
#include "io/fif/fif.h"
#include "io/fif/info.h"
#include "io/fif/readers.h"

namespace qm::io::fif {
namespace {

const Block* first_of(const Block& root, std::initializer_list<int> kinds) {
  for (const int kind : kinds) {
    if (const Block* found = root.first(kind)) return found;
  }
  return nullptr;
}

std::string next_part(const Block& root) {
  constexpr int kNextFile = 2;
  for (const Block* reference : root.all(block::kReference)) {
    if (reference->integer_or(tag::kRole, 0) != kNextFile) continue;
    return last_part(reference->text_or(tag::kFileName, ""));
  }
  return "";
}

std::optional<Contents> read_recording(const File& file, const Block& root) {
  const Block* info = root.first(block::kInfo);
  const Block* epochs = first_of(root, {block::kEpochs, block::kOldEpochs});
  const Block* raw = first_of(root, {block::kRaw, block::kContinuous, block::kShieldedRaw});
  const std::vector<const Block*> evoked = root.all(block::kEvoked);
  if (info == nullptr || (evoked.empty() && epochs == nullptr && raw == nullptr))
    return std::nullopt;

  MeasurementInfo header = read_info(*info);
  header.active_shielding =
      first_of(root, {block::kShieldedAspect, block::kShieldedRaw}) != nullptr;
  header.maxwell_rank = read_maxwell_rank(root);
  if (header.sample_rate < 1 || header.sample_rate > 1e6)
    throw damaged("it has no plausible sample rate");
  if (!evoked.empty()) return Recording{header, read_evoked(evoked, header)};
  header.next_part = next_part(root);
  return epochs != nullptr ? read_epochs(file, *epochs, root, std::move(header))
                           : read_continuous(file, *raw, root, std::move(header));
}

std::string describe(const Block& root) {
  const auto has_transform = [](const Block& block) {
    return block.find(tag::kTransform) != nullptr;
  };
  if (has_transform(root) ||
      std::any_of(root.children.begin(), root.children.end(), has_transform)) {
    return "a coordinate transform";
  }
  const std::initializer_list<std::pair<int, const char*>> known{
      {block::kCovariance, "a covariance of something other than noise"},
      {block::kSourceSpace, "a source space without a forward solution"},
      {block::kIca, "an ICA decomposition"},
      {block::kInfo, "a measurement's header without its data"},
      {block::kProjector, "a set of projectors"},
      {block::kEvents, "a list of events"},
      {block::kDigitizer, "a set of digitised points"}};
  for (const auto& [kind, description] : known) {
    if (root.first(kind) != nullptr) return description;
  }
  return "a FIF file without a recording, a forward solution or a covariance";
}

}  // namespace

bool recognizes(Bytes start, const File& /*file*/) {
  return start.size() >= 8 && int_at(start, 0) == tag::kFileId && int_at(start, 4) == type::kId;
}

Contents read(const File& file, const Surroundings& /*around*/) {
  const Tree tree = parse_tree(file);
  const Block& root = tree.root;
  if (root.first(block::kInverse) != nullptr) return Unused{"an inverse operator"};
  if (root.first(block::kForward) != nullptr) return read_forward(root);
  if (std::optional<Contents> recording = read_recording(file, root)) return std::move(*recording);
  for (const Block* covariance : root.all(block::kCovariance)) {
    if (covariance->integer_or(tag::kCovarianceKind, 0) == kNoiseCovariance)
      return read_covariance(*covariance);
  }
  if (root.first(block::kBemSurface) != nullptr) return read_boundaries(root);
  return Unused{describe(root)};
}

}  // namespace qm::io::fif
