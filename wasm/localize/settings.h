// Every setting of a localization. The defaults are those of Ryou & Kim (2026), section 4.
#pragma once

#include "localize/problem.h"
#include "localize/refined/options.h"
#include "qubo/pipeline.h"

namespace qm {

enum class Groups : std::uint8_t { kFree, kFixed };

// The paper's rule for turning a map into sources.
struct PeakOptions {
  double percentile = 97.5;
  double linkage = 0.015;  // m
};

struct BaselineOptions {
  double depth_exponent = 0.8;  // MNE, dSPM and MxNE
  double loose = 0.2;           // their variance across a surface's normal, over that along it
  double snr = 3;               // MNE and dSPM: λ² = 1 / SNR²
  double mxne_alpha = 70;       // in percent of the penalty that leaves no source
  double lcmv_regularization = 0.05;
  PeakOptions peaks;
};

struct Settings {
  std::string method = "qubo";
  std::optional<Index> sources = 2;  // none: the method finds the number
  std::uint32_t seed = 0;
  WindowOptions window;
  Groups groups = Groups::kFree;
  QuboOptions qubo;
  BaselineOptions baselines;
  RefinedOptions refined;

  Index count() const { return sources.value_or(0); }
};

}  // namespace qm
