// What the formats with a header in text have in common.
#pragma once

#include "head/raw.h"

namespace qm::io {

// Readers fetch this much at a time: few calls to the host, and little memory.
inline constexpr std::int64_t kFetchedBytes = 2L * 1024 * 1024;

std::string_view without_blanks(std::string_view field);

// The first `most` parts.
std::vector<std::string_view> split_at(std::string_view line, char separator, std::size_t most);

// A finite decimal, with a point or a comma, and nothing else but blanks around it.
std::optional<double> decimal_in(std::string_view field);
// The same, but throwing an error that names `what`. A count is whole and not negative.
double required_decimal(std::string_view field, std::string_view what);
double required_count(std::string_view field, std::string_view what);

void check_sample_rate(double hertz);

// Records the filters that a header states, in Hz, unless they leave no band. A low-pass at half
// the sample rate stands for none.
void set_band(double highpass, double lowpass, MeasurementInfo& info);

// Channels of one name become `name-0`, `name-1` and so on, as in MNE-Python.
Finding number_duplicates(std::vector<Channel>& channels);

}  // namespace qm::io
