// Recorded trials: known sources, planted under model error on a real recording's noise. A method
// can learn a simulator's noise and waveforms, and these give it neither.
#pragma once

#include "simulate/noise_pool.h"
#include "simulate/trial.h"

namespace qm {

// Each differs from the typical one in one respect; docs/recorded-trials.md has the table.
enum class TrialKind : std::uint8_t {
  kTypical,
  kLowPassed,
  kDeep,
  kClose,
  kUnequal,
  kPatches,
  kPeakLocked
};

struct RecordedOptions {
  std::uint32_t seed = 0;
  TrialKind kind = TrialKind::kTypical;
  Index sources = 2;
  Index averages = 40;
  std::optional<double> noise_scale;  // 1 if not given
};

class RecordedSimulator {
 public:
  // `study` was made from the background's recording. Nothing is read after this.
  RecordedSimulator(const Study& study, TrueHead head, const Background& background,
                    const Progress& progress);

  Trial simulate(const RecordedOptions& options);

 private:
  Indices draw_centers(const RecordedOptions& options) const;
  void plant(const RecordedOptions& options, Trial& trial);

  const Study* study_;
  TrueHead head_;
  Indices usual_;
  Indices deep_;
  NoisePool broadband_;
  NoisePool low_passed_;
};

// Says so, where a study's recorded trials lack most of the model error.
Finding check_model_error(const Study& study);

}  // namespace qm
