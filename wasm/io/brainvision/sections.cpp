#include "io/brainvision/sections.h"

#include "io/header_fields.h"

namespace qm::io::brainvision {

Sections::Sections(const File& file) {
  // Room for as many markers as there may be events.
  check_limit(static_cast<double>(file.size), 64 * kMostEvents, "bytes of header or markers");
  const std::string whole = decode_saved_text(file.read(0, file.size));
  double kept = 0;
  for (std::string_view rest = whole; !rest.empty();) {
    const std::size_t end = std::min(rest.find('\n'), rest.size() - 1);
    const std::string_view line = without_blanks(rest.substr(0, end + 1));
    rest.remove_prefix(end + 1);
    const std::size_t equals = line.find('=');
    if (line.starts_with('[') && line.ends_with(']')) {
      std::string name = lower_case(std::string(line.substr(1, line.size() - 2)));
      if (name == "comment") {
        comment_ = rest;
        return;
      }
      sections_.emplace_back(std::move(name), std::vector<Entry>());
    } else if (!sections_.empty() && !line.starts_with(';') && equals != std::string_view::npos) {
      sections_.back().second.push_back(
          {lower_case(std::string(without_blanks(line.substr(0, equals)))),
           std::string(without_blanks(line.substr(equals + 1)))});
    } else {
      continue;
    }
    check_limit(++kept, kMostEvents, "entries or more");
  }
}

const std::vector<Entry>& Sections::entries(std::string_view section) const {
  for (const auto& [name, found] : sections_) {
    if (name == section) return found;
  }
  static const std::vector<Entry> none;
  return none;
}

std::string Sections::value(std::string_view section, std::string_view key) const {
  for (const Entry& entry : entries(section)) {
    if (entry.key == key) return entry.value;
  }
  return "";
}

double Sections::count(std::string_view section, std::string_view key) const {
  const std::string stated = value(section, key);
  return stated.empty() ? 0 : required_count(stated, text("the header's ", key));
}

Names fields_of(const std::string& value, std::size_t count) {
  Names fields;
  for (const std::string_view part : split_at(value, ',', count)) {
    std::string& field = fields.emplace_back();
    for (std::size_t at = 0; at < part.size(); ++at) {
      const bool is_comma = part.substr(at).starts_with("\\1");
      field += is_comma ? ',' : part[at];
      if (is_comma) ++at;
    }
  }
  fields.resize(count);
  return fields;
}

}  // namespace qm::io::brainvision
