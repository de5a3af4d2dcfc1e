#include "io/ctf/marks.h"

#include <algorithm>
#include <set>

#include "io/annotations.h"
#include "io/ctf/lines.h"
#include "io/ctf/sensors.h"
#include "io/header_fields.h"

namespace qm::io::ctf {
namespace {

constexpr double kMostNameBytes = 256;  // a name is copied to each of its events or trials

std::vector<double> numbers_in(const std::string& line, std::size_t count, const char* file) {
  std::vector<double> numbers;
  for (const std::string& word : words_of(line)) {
    if (const auto number = decimal_in(word)) numbers.push_back(*number);
  }
  if (numbers.size() < count) throw damaged("a line of ", file, " lacks a number");
  return numbers;
}

// Markers and classes are stored alike. Each heading has its value on the next line, and
// "LIST OF <what>:" is followed by the columns' titles and then the rows.
template <class Visit>
void for_each_row(const Surroundings& around, const char* file, const std::string& what,
                  std::size_t columns, Visit visit) {
  const Names lines = lines_of(around.find(file));
  const auto incomplete = [file] { return damaged("a list in ", file, " is incomplete"); };
  std::string name;
  double rows = 0;  // announced and not yet read
  for (std::size_t at = 0; at + 1 < lines.size(); ++at) {
    if (lines[at] == "NAME:") {
      name = lines[++at];
      check_limit(static_cast<double>(name.size()), kMostNameBytes, "letters in a name");
    } else if (lines[at] == "NUMBER OF " + what + ":") {
      rows = numbers_in(lines[++at], 1, file)[0];
    } else if (lines[at] == "LIST OF " + what + ":") {
      ++at;
      while (rows > 0) {
        --rows;
        if (++at == lines.size()) throw incomplete();
        visit(name, numbers_in(lines[at], columns, file));
      }
    }
  }
  if (rows > 0) throw incomplete();
}

// Times count from their trial's trigger.
double sample_at(const Header& header, double trial, double seconds) {
  return std::nearbyint(trial * static_cast<double>(header.trial_samples) +
                        static_cast<double>(header.pretrigger_samples) +
                        seconds * header.sample_rate);
}

}  // namespace

Names read_bad_channels(const Header& header, const Surroundings& around) {
  const Names lines = lines_of(around.find("BadChannels"));
  const std::set<std::string> marked(lines.begin(), lines.end());
  Names bads;
  for (const Sensor& sensor : header.sensors) {
    if (marked.contains(sensor.name) || marked.contains(without_system(sensor.name)))
      bads.push_back(sensor.name);
  }
  return bads;
}

std::vector<TrialClass> read_classes(Index trials, const Surroundings& around) {
  std::vector<TrialClass> classes(trials);
  for_each_row(around, "ClassFile.cls", "TRIALS", 1,
               [&](const std::string& name, const std::vector<double>& row) {
                 if (row[0] < 0 || row[0] >= static_cast<double>(trials)) return;
                 TrialClass& trial = classes[static_cast<Index>(row[0])];
                 const std::string lower = lower_case(name);
                 if (lower == "bad" || lower.starts_with("bad_")) {
                   trial.is_bad = true;
                   return;
                 }
                 trial.is_average |= lower == "average";
                 trial.is_plus_minus |= lower == "plusminus";
                 trial.is_spread |= lower == "stddev" || lower == "stderr" || lower == "variance";
                 if (static_cast<double>(trial.name.size()) < kMostNameBytes)
                   trial.name += trial.name.empty() ? name : "/" + name;
               });
  return classes;
}

void read_marks(const Header& header, const std::vector<TrialClass>& classes,
                const Surroundings& around, Raw& raw) {
  for_each_row(around, "MarkerFile.mrk", "SAMPLES", 2,
               [&](const std::string& name, const std::vector<double>& row) {
                 const double sample = sample_at(header, row[0], row[1]);
                 annotate(raw, annotation_kind(name), sample, sample, name);
               });
  for (const std::string& line : lines_of(around.find("bad.segments"))) {
    if (line.empty()) continue;
    const std::vector<double> row = numbers_in(line, 3, "bad.segments");
    const double trial = std::max(row[0] - 1, 0.0);  // this file alone counts them from 1
    annotate(raw, AnnotationKind::kBadSpan, sample_at(header, trial, row[1]),
             sample_at(header, trial, row[2]), "");
  }
  for (Index t = 0; t < std::ssize(classes); ++t) {
    if (!classes[t].is_bad) continue;
    annotate(raw, AnnotationKind::kBadSpan, static_cast<double>(t * header.trial_samples),
             static_cast<double>((t + 1) * header.trial_samples), "");
  }
  put_in_order(raw);
}

}  // namespace qm::io::ctf
