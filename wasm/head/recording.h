// Sensors and what they measured. SI units; positions are in head coordinates unless named
// otherwise.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "linalg/types.h"
#include "support/diagnostic.h"

namespace qm {

// Axial gradiometers count as magnetometers: both read teslas.
enum class ChannelType : std::uint8_t {
  kMagnetometer,
  kGradiometer,
  kEeg,
  kBipolar,         // the difference of two electrodes
  kCurrentDensity,  // the surface Laplacian of the EEG
  kReference,
  kTrigger,
  kEog,
  kEcg,
  kOther
};

struct Channel {
  std::string name;
  ChannelType type = ChannelType::kOther;
  int coil = 0;                  // MEG: MNE's number for the type of coil
  int grade = 0;                 // of CTF's gradient compensation
  Vec3 position = Vec3::Zero();  // MEG: in device coordinates
  Mat3 axes = Mat3::Identity();  // MEG: the coil's x, y and normal, as columns
  double calibration = 1;
  double range = 1;

  bool is_meg() const {
    return type == ChannelType::kMagnetometer || type == ChannelType::kGradiometer;
  }
  bool is_eeg() const { return type == ChannelType::kEeg; }
  bool is_meg_or_eeg() const { return is_meg() || is_eeg(); }
  bool is_placed() const {
    return position.allFinite() && !position.isZero() && (is_eeg() || axes.allFinite());
  }
  Vec3 place_in_head(const std::optional<Transform>& device_to_head) const {
    return is_meg() && device_to_head ? *device_to_head * position : position;
  }
};

struct Projector {
  std::string name;
  Names channels;
  Matrix vectors;  // channels × vectors
  bool is_average_reference = false;
};

// A compensated channel reads its own field less these multiples of the references'.
struct Compensation {
  int grade = 0;
  Names channels;
  Names references;
  Matrix weights;  // channels × references
};

struct MeasurementInfo {
  std::vector<Channel> channels;
  double sample_rate = 0;
  Names bads;
  std::vector<Projector> projectors;
  std::vector<Compensation> compensations;
  std::optional<Transform> device_to_head;
  Points fiducials;  // left ear, nasion, right ear; or none
  Points head_shape;
  // False where electrodes, fiducials and head shape have a unit and an origin of the file's own.
  // Their axes point to the right ear, the nose and up in any case.
  bool in_head_frame = true;
  double highpass = 0;  // Hz, of filters that were applied; 0 for none
  double lowpass = 0;
  bool active_shielding = false;
  std::string next_part;              // the file name of the rest of a split recording
  std::optional<Index> maxwell_rank;  // of the MEG channels after Maxwell filtering
};

// One averaged response.
struct Response {
  std::string name;
  Index averages = 1;
  double first_time = 0;
  double sample_rate = 1;
  Matrix data;                 // channels × samples
  bool is_plus_minus = false;  // every other epoch was subtracted, which leaves noise alone
  // Averages of the same epochs with random signs: noise like the response's own, if epochs were
  // seen.
  std::vector<MatrixF> noise_averages;

  double time(Index sample) const { return first_time + static_cast<double>(sample) / sample_rate; }
  // How many samples lie before `seconds`. Stored times are single precision, hence the slack.
  Index samples_before(double seconds, double slack = -1e-3) const {
    const double place = std::ceil((seconds - first_time) * sample_rate + slack);
    return static_cast<Index>(std::clamp(place, 0.0, static_cast<double>(data.cols())));
  }
  Index samples_through(double seconds) const { return samples_before(seconds, 1e-3); }
};

// Averaged responses.
struct Recording {
  MeasurementInfo info;
  std::vector<Response> conditions;
  Diagnostics diagnostics;  // of the reader, if the file held averages
};

struct Covariance {
  Names channels;
  Matrix matrix;  // of one epoch's noise
  bool diagonal = false;
  Names bads;
  std::vector<Projector> projectors;
  Index samples = 0;  // that it was estimated from, if that is known
};

// `MEG 0113` and `MEG0113` are the same channel.
inline std::string channel_key(std::string name) {
  std::erase(name, ' ');
  return name;
}

template <class Keep>
Indices channels_where(const std::vector<Channel>& channels, Keep keep) {
  Indices chosen;
  for (Index c = 0; c < std::ssize(channels); ++c) {
    if (keep(channels[c])) chosen.push_back(c);
  }
  return chosen;
}

inline Indices channels_of_type(const std::vector<Channel>& channels, ChannelType type) {
  return channels_where(channels, [type](const Channel& c) { return c.type == type; });
}

inline std::vector<Channel> picked(const std::vector<Channel>& channels, const Indices& rows) {
  std::vector<Channel> chosen;
  for (const Index row : rows) chosen.push_back(channels[row]);
  return chosen;
}

inline Names names_of(const std::vector<Channel>& channels) {
  Names names;
  for (const Channel& channel : channels) names.push_back(channel.name);
  return names;
}

}  // namespace qm
