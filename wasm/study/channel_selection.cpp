#include "study/channel_selection.h"

#include <set>

#include "head/name_index.h"
#include "linalg/order.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr double kFarNoisier = 10;  // in variance
constexpr const char* kNotInForward = "not in the forward solution";
constexpr const char* kNotInCovariance = "not in the covariance";

bool is_flat(const std::vector<Response>& conditions, Index row) {
  return std::all_of(conditions.begin(), conditions.end(), [row](const Response& r) {
    return r.data.cols() > 1 && (r.data.row(row).array() == r.data(row, 0)).all();
  });
}

bool is_placed(const Channel& channel) {
  return channel.position.allFinite() && !channel.position.isZero() &&
         (channel.is_eeg() || channel.axes.allFinite());
}

class Inspector {
 public:
  Inspector(const ChannelSources& given, Modality modality, const Names& excluded)
      : given_(given),
        modality_(modality),
        excluded_(excluded),
        data_bads_(given.data->bads),
        covariance_bads_(given.covariance != nullptr ? given.covariance->bads : Names()),
        in_covariance_(given.covariance != nullptr ? given.covariance->channels : Names()),
        in_forward_(given.forward != nullptr ? names_of(given.forward->info.channels) : Names()) {}

  bool is_bad_in_covariance(const Channel& channel) const {
    return covariance_bads_.has(channel.name);
  }

  // Why a channel is not wanted, or null.
  const char* unwanted(const Channel& channel, Index row) const {
    if (channel.type == ChannelType::kReference) return "a reference sensor";
    if (!channel.is_meg() && !channel.is_eeg()) return "neither MEG nor EEG";
    if (channel.is_meg() && modality_ == Modality::kEeg) return "MEG was not chosen";
    if (channel.is_eeg() && modality_ == Modality::kMeg) return "EEG was not chosen";
    if (excluded_.has(channel.name)) return "excluded by you";
    if (data_bads_.has(channel.name)) return "marked bad";
    if (is_bad_in_covariance(channel) && !is_muted(row)) return "marked bad in the covariance";
    return nullptr;
  }

  // Why a wanted channel cannot be used, or null.
  const char* unusable(const Channel& channel, Index row) const {
    if (given_.forward != nullptr && !in_forward_.has(channel.name)) return kNotInForward;
    if (given_.forward == nullptr && !is_placed(channel)) return "it has no position";
    if (given_.covariance != nullptr) {
      if (!in_covariance_.has(channel.name)) return kNotInCovariance;
      if (variance(row) <= 0) return "it has no variance in the covariance";
    } else if (given_.conditions != nullptr && is_flat(*given_.conditions, row)) {
      return "it is flat";
    }
    return nullptr;
  }

  void check_grade(const Channel& channel, const Channel& first) const {
    if (!channel.is_meg()) return;
    const auto place = in_forward_.find(channel.name);
    const int other = place ? given_.forward->info.channels[*place].grade : first.grade;
    if (other == channel.grade) return;
    throw InputError("Channel ", channel.name, " has compensation grade ", channel.grade,
                     " in the recording, but ", place ? "the forward solution" : "other channels",
                     " grade ", other,
                     ". Bring data, covariance and forward solution to one grade.");
  }

 private:
  // A channel that only the covariance marks bad stays if whitening will mute it: the covariance
  // shows it far noisier than its kind, and the recording shows nothing worse. The reference cases
  // of the method keep such a channel, MEG 2443 of the sample subject.
  bool is_muted(Index row) const {
    const std::vector<Channel>& channels = given_.data->channels;
    Indices peers = first_indices(std::ssize(channels));
    std::erase_if(peers, [&](Index c) {
      return channels[c].type != channels[row].type || !(variance(c) > 0);
    });
    const auto over_typical = [&](auto measure) {
      Vector values(std::ssize(peers));
      std::transform(peers.begin(), peers.end(), values.begin(), measure);
      return measure(row) / median(values.array().isFinite().select(values, 0));
    };
    if (!contains(peers, row) ||
        over_typical([this](Index c) { return variance(c); }) < kFarNoisier)
      return false;
    return given_.conditions == nullptr ||
           std::all_of(given_.conditions->begin(), given_.conditions->end(),
                       [&](const Response& response) {
                         return over_typical([&](Index c) {
                                  return response.data.row(c).squaredNorm() / variance(c);
                                }) < kFarNoisier;
                       });
  }

  double variance(Index row) const {
    const auto place = in_covariance_.find(given_.data->channels[row].name);
    return place ? given_.covariance->matrix(*place, *place) : 0;
  }

  ChannelSources given_;
  Modality modality_;
  NameIndex excluded_;
  NameIndex data_bads_;
  NameIndex covariance_bads_;
  NameIndex in_covariance_;
  NameIndex in_forward_;
};

InputError none_left(const std::vector<DroppedChannel>& dropped) {
  const auto first =
      std::find_if(dropped.begin(), dropped.end(), std::mem_fn(&DroppedChannel::surprising));
  if (first == dropped.end()) {
    return InputError(
        "There is no good channel of the chosen kind. Choose other channels, or mark fewer as "
        "bad.");
  }
  if (first->reason == kNotInForward || first->reason == kNotInCovariance) {
    return InputError("The files have no channel in common: ", first->name, ", for one, is ",
                      first->reason, ". Give files that were made for the same recording.");
  }
  return InputError("No channel can be used: for ", first->name, ", ", first->reason,
                    ". Save the recording with its sensor positions and data.");
}

}  // namespace

ChannelSelection select_channels(const ChannelSources& given, Modality modality,
                                 const Names& excluded) {
  const std::vector<Channel>& channels = given.data->channels;
  const NameIndex known(names_of(channels));
  for (const std::string& name : excluded) {
    if (!known.has(name))
      throw InputError("There is no channel \"", name, "\" to exclude. Check its spelling.");
  }
  if (modality == Modality::kAuto) {
    modality = std::any_of(channels.begin(), channels.end(), std::mem_fn(&Channel::is_meg))
                   ? Modality::kMeg
                   : Modality::kEeg;
  }

  const Inspector inspector(given, modality, excluded);
  ChannelSelection selection;
  std::set<std::string> seen;
  for (Index c = 0; c < std::ssize(channels); ++c) {
    const Channel& channel = channels[c];
    if (const char* reason = inspector.unwanted(channel, c)) {
      selection.dropped.push_back({channel.name, reason});
    } else if (const char* fault = seen.insert(channel_key(channel.name)).second
                                       ? inspector.unusable(channel, c)
                                       : "its name stands twice") {
      selection.dropped.push_back({channel.name, fault, true});
    } else {
      selection.used.push_back(channel);
      selection.rows.push_back(c);
      if (inspector.is_bad_in_covariance(channel)) selection.muted.push_back(channel.name);
      inspector.check_grade(
          channel, *std::find_if(channels.begin(), channels.end(), [&](const Channel& other) {
            return other.is_meg() == channel.is_meg();
          }));
    }
  }
  if (selection.used.empty()) throw none_left(selection.dropped);
  return selection;
}

}  // namespace qm
