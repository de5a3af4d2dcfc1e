// The table of methods. To add one, write its function and add a line to `methods()`.
#pragma once

#include <span>
#include <string_view>

#include "localize/estimate.h"
#include "localize/settings.h"

namespace qm {

using Select = Selection(const Problem& problem, const Settings& settings,
                         const Progress& progress);
Select select_by_qubo, select_refined, select_by_mne, select_by_dspm, select_by_mxne,
    select_by_rap_music, select_by_lcmv;

struct Method {
  std::string_view id;
  std::string_view label;
  Select* select = nullptr;
  bool in_paper = true;
  bool whole_response = false;  // instead of a window around the peak
  bool counts_sources = false;
};

std::span<const Method> methods();
const Method& find_method(std::string_view id);

// The problem as the settings' method wants it.
Problem pose(const Model& model, const Response& response, const Settings& settings);
Estimate localize(const Problem& problem, const Settings& settings, const Progress& progress);

// Fits the selected sources together by ridge. Every method's amplitudes come from here.
Estimate refit(const Problem& problem, const Settings& settings, Selection selection);

// The gain with the settings' groups, and the paper's QUBO on it.
const Gain& grouped_gain(const Model& model, Groups groups);
ScannedData& scanned_window(const Problem& problem, Groups groups);
Formulation formulate(const Problem& problem, const Settings& settings, const Progress& progress);
Selection to_selection(const Formulation& formulation, const Solution& solution);
// The lowest of an outside solver's samples, each a list of the variables that are 1.
Selection select_among(const Problem& problem, const Settings& settings,
                       const std::vector<Indices>& samples);

// Up to `count` peaks of a map, one for each cluster of its highest values.
Selection select_peaks(VectorF map, const Points& positions, Index count,
                       const PeakOptions& options);

}  // namespace qm
