// Header and marker files are lines of "key=value" under "[Section]" headings.
#pragma once

#include "io/file.h"

namespace qm::io::brainvision {

struct Entry {
  std::string key;  // in lower case
  std::string value;
};

// Sections and keys are asked for in lower case, since writers differ in their capitals.
class Sections {
 public:
  explicit Sections(const File& file);

  const std::vector<Entry>& entries(std::string_view section) const;
  // Empty if it is absent.
  std::string value(std::string_view section, std::string_view key) const;
  std::string choice(std::string_view section, std::string_view key) const {
    return lower_case(value(section, key));
  }
  // 0 if it is absent.
  double count(std::string_view section, std::string_view key) const;
  // The free text at the end.
  const std::string& comment() const { return comment_; }

 private:
  std::vector<std::pair<std::string, std::vector<Entry>>> sections_;
  std::string comment_;
};

inline constexpr std::string_view kCommon = "common infos";

// Exactly `count` of a value's fields, with empty ones for those that it lacks.
Names fields_of(const std::string& value, std::size_t count);

}  // namespace qm::io::brainvision
