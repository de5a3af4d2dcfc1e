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

class Inspector {
 public:
  Inspector(const ChannelSources& given, Modality modality, const Names& excluded,
            const Names& kept)
      : given_(given),
        modality_(modality),
        excluded_(excluded),
        kept_(kept),
        data_bads_(given.data->bads),
        covariance_bads_(given.covariance != nullptr ? given.covariance->bads : Names()),
        in_covariance_(given.covariance != nullptr ? given.covariance->channels : Names()),
        in_forward_(given.forward != nullptr ? names_of(given.forward->info.channels) : Names()) {}

  bool is_bad_in_covariance(const Channel& channel) const {
    return covariance_bads_.has(channel.name) && !kept_.has(channel.name);
  }

  // Why a channel is not wanted, or null.
  const char* unwanted(const Channel& channel, Index row) const {
    if (channel.type == ChannelType::kReference) return "a reference sensor";
    if (channel.type == ChannelType::kBipolar) return "a bipolar channel";
    if (channel.type == ChannelType::kCurrentDensity) return "current source density";
    if (!channel.is_meg() && !channel.is_eeg()) return "neither MEG nor EEG";
    if (channel.is_meg() && modality_ == Modality::kEeg) return "MEG was not chosen";
    if (channel.is_eeg() && modality_ == Modality::kMeg) return "EEG was not chosen";
    if (excluded_.has(channel.name)) return "excluded by you";
    if (kept_.has(channel.name)) return nullptr;
    if (data_bads_.has(channel.name)) return "marked bad";
    if (is_bad_in_covariance(channel) && !is_muted(row)) return "marked bad in the covariance";
    return nullptr;
  }

  // Why a wanted channel cannot be used, or null.
  const char* unusable(const Channel& channel, Index row) const {
    if (given_.forward != nullptr && !in_forward_.has(channel.name)) return kNotInForward;
    if (given_.forward == nullptr && !channel.is_placed()) return "it has no position";
    if (given_.covariance != nullptr) {
      if (!in_covariance_.has(channel.name)) return kNotInCovariance;
      if (variance(row) <= 0) return "it has no variance in the covariance";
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
  NameIndex kept_;
  NameIndex data_bads_;
  NameIndex covariance_bads_;
  NameIndex in_covariance_;
  NameIndex in_forward_;
};

// A bipolar channel may be stored as plain EEG, and show only in its name.
std::vector<Channel> with_bipolar_marked(std::vector<Channel> channels, const Montage* layout) {
  if (layout == nullptr) return channels;
  const Names eeg =
      names_of(picked(channels, channels_where(channels, std::mem_fn(&Channel::is_eeg))));
  const NameIndex bipolar(bipolar_names(eeg, *layout));
  for (Channel& channel : channels) {
    if (bipolar.has(channel.name)) channel.type = ChannelType::kBipolar;
  }
  return channels;
}

// A few such channels, as for the eyes, are just left out.
void refuse_derived_eeg(const std::vector<Channel>& channels) {
  const auto of_type = [&](ChannelType type) {
    return names_of(picked(channels, channels_of_type(channels, type)));
  };
  const std::size_t potentials = of_type(ChannelType::kEeg).size();
  if (const Names names = of_type(ChannelType::kBipolar); names.size() > potentials) {
    throw InputError("The EEG channels are bipolar (", listed(names),
                     "): each is the difference of two electrodes, and a head model needs the "
                     "potential at one. Save the recording with a common reference.");
  }
  if (const Names names = of_type(ChannelType::kCurrentDensity); names.size() > potentials) {
    throw InputError(
        "The EEG channels hold current source density (", listed(names),
        "), and a head model needs potentials. Save the recording from before that transform.");
  }
}

Diagnostics describe_unusable(const std::vector<DroppedChannel>& unusable) {
  std::map<std::string, Names> by_reason;
  for (const DroppedChannel& channel : unusable) by_reason[channel.reason].push_back(channel.name);
  Diagnostics found;
  for (const auto& [reason, names] : by_reason) {
    found += warning("channels-unusable", "Left out, though not marked bad: ", listed(names), " (",
                     reason, "). Mark them as bad, or give files that hold them.")
                 .on(names);
  }
  return found;
}

Finding describe_muted(const Names& names) {
  if (names.empty()) return std::nullopt;
  return note("channel-muted", "Only the covariance marks ", listed(names),
              " as bad. Such a channel is kept if the covariance describes its noise, since "
              "whitening then mutes it. Exclude it to do as MNE-Python does.")
      .on(names);
}

InputError none_left(const std::vector<DroppedChannel>& unusable) {
  const auto first = unusable.begin();
  if (unusable.empty()) {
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
                                 const Names& excluded, const Names& kept) {
  const std::vector<Channel> channels = with_bipolar_marked(given.data->channels, given.layout);
  const NameIndex known(names_of(channels));
  for (const std::string& name : excluded) known.require(name, "exclude");
  for (const std::string& name : kept) known.require(name, "keep");
  if (modality == Modality::kAuto) {
    modality = std::any_of(channels.begin(), channels.end(), std::mem_fn(&Channel::is_meg))
                   ? Modality::kMeg
                   : Modality::kEeg;
  }

  if (modality != Modality::kMeg) refuse_derived_eeg(channels);

  const Inspector inspector(given, modality, excluded, kept);
  std::vector<DroppedChannel> unusable;
  ChannelSelection selection;
  std::set<std::string> seen;
  for (Index c = 0; c < std::ssize(channels); ++c) {
    const Channel& channel = channels[c];
    if (const char* reason = inspector.unwanted(channel, c)) {
      selection.dropped.push_back({channel.name, reason});
    } else if (const char* fault = seen.insert(channel_key(channel.name)).second
                                       ? inspector.unusable(channel, c)
                                       : "its name stands twice") {
      selection.dropped.push_back({channel.name, fault});
      unusable.push_back(selection.dropped.back());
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
  if (selection.used.empty()) throw none_left(unusable);
  selection.diagnostics += describe_unusable(unusable);
  selection.diagnostics += describe_muted(selection.muted);
  return selection;
}

}  // namespace qm
