#include "io/channel_kinds.h"

#include <algorithm>
#include <cctype>
#include <map>

#include "io/file.h"

namespace qm::io {

std::optional<double> volts_in(const std::string& unit) {
  // The micro sign, the Greek letter, and Shift JIS read as Latin-1.
  const std::map<std::string, double> units{
      {"v", 1},         {"volt", 1},         {"volts", 1},         {"mv", 1e-3},
      {"uv", 1e-6},     {"\u00B5v", 1e-6},   {"\u03BCv", 1e-6},    {"\u0083\u00CAv", 1e-6},
      {"microv", 1e-6}, {"microvolt", 1e-6}, {"microvolts", 1e-6}, {"nv", 1e-9}};
  const auto found = units.find(lower_case(channel_key(unit)));
  return found == units.end() ? std::optional<double>() : found->second;
}

ChannelType type_by_name(const std::string& name) {
  const std::string lower = lower_case(name);
  const auto first = std::find_if(lower.begin(), lower.end(),
                                  [](unsigned char c) { return std::isalpha(c) != 0; });
  const std::string word(first, std::find_if(first, lower.end(),
                                             [](unsigned char c) { return std::isalpha(c) == 0; }));
  const auto has = [&](const char* part) { return lower.find(part) != std::string::npos; };
  const auto is_any = [&](std::initializer_list<const char*> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
  };
  if (has("eog") || is_any({"loc", "roc", "veo", "heo"})) return ChannelType::kEog;
  if (has("ecg") || has("ekg")) return ChannelType::kEcg;
  if (is_any({"status", "trigger", "triggers", "trig", "sti", "stim"}))
    return ChannelType::kTrigger;
  if (has("emg") || is_any({"resp", "gsr", "eda", "temp", "plet", "pleth", "erg", "sao", "spo",
                            "photic", "misc", "aux", "ecog", "seeg", "dbs"}))
    return ChannelType::kOther;
  return ChannelType::kEeg;
}

}  // namespace qm::io
