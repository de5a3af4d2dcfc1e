#include "io/header_fields.h"

#include <map>

#include "io/file.h"

namespace qm::io {
namespace {

bool take_one_of(std::string_view& rest, std::string_view letters) {
  if (rest.empty() || letters.find(rest.front()) == std::string_view::npos) return false;
  rest.remove_prefix(1);
  return true;
}

double take_sign(std::string_view& rest) {
  const bool is_negative = rest.starts_with('-');
  take_one_of(rest, "+-");
  return is_negative ? -1 : 1;
}

// Appends the leading digits to `value`, and counts them.
double take_digits(std::string_view& rest, double& value) {
  std::size_t count = 0;
  for (; count < rest.size() && rest[count] >= '0' && rest[count] <= '9'; ++count)
    value = 10 * value + (rest[count] - '0');
  rest.remove_prefix(count);
  return static_cast<double>(count);
}

}  // namespace

std::string_view without_blanks(std::string_view field) {
  const auto is_blank = [](char letter) { return static_cast<unsigned char>(letter) <= ' '; };
  while (!field.empty() && is_blank(field.front())) field.remove_prefix(1);
  while (!field.empty() && is_blank(field.back())) field.remove_suffix(1);
  return field;
}

std::vector<std::string_view> split_at(std::string_view line, char separator, std::size_t most) {
  std::vector<std::string_view> parts;
  while (parts.size() < most) {
    const std::size_t end = line.find(separator);
    parts.push_back(line.substr(0, end));
    if (end == std::string_view::npos) break;
    line.remove_prefix(end + 1);
  }
  return parts;
}

// strtod knows no comma, and works in emulated 128-bit reals in wasm: too slow for samples in text.
std::optional<double> decimal_in(std::string_view field) {
  std::string_view rest = without_blanks(field);
  const double sign = take_sign(rest);
  double digits = 0;
  const double whole = take_digits(rest, digits);
  const double decimals = take_one_of(rest, ".,") ? take_digits(rest, digits) : 0;
  if (whole + decimals == 0) return std::nullopt;
  double exponent = 0;
  if (take_one_of(rest, "eE")) {
    const double direction = take_sign(rest);
    if (take_digits(rest, exponent) == 0) return std::nullopt;
    exponent *= direction;
  }
  // Only the positive powers of ten are exact.
  const double power = std::pow(10.0, std::abs(exponent - decimals));
  const double value = exponent < decimals ? digits / power : digits * power;
  return rest.empty() && std::isfinite(value) ? sign * value : std::optional<double>();
}

double required_decimal(std::string_view field, std::string_view what) {
  if (const std::optional<double> value = decimal_in(field)) return *value;
  throw damaged(what, " is not a number");
}

double required_count(std::string_view field, std::string_view what) {
  const double count = required_decimal(field, what);
  if (count < 0 || count != std::floor(count)) throw damaged(what, " is ", count);
  return count;
}

void check_sample_rate(double hertz) {
  constexpr double kSlowest = 1e-3;  // Hz; both limits are far past any amplifier
  constexpr double kFastest = 1e7;
  if (hertz < kSlowest || hertz > kFastest) throw damaged("the sample rate is ", hertz, " Hz");
}

void set_band(double highpass, double lowpass, MeasurementInfo& info) {
  if (highpass >= lowpass) return;
  info.highpass = highpass;
  if (lowpass < info.sample_rate / 2) info.lowpass = lowpass;
}

Finding number_duplicates(std::vector<Channel>& channels) {
  std::map<std::string, int> uses;
  for (const Channel& channel : channels) ++uses[channel.name];
  std::map<std::string, int> numbered;
  Names renamed;
  for (Channel& channel : channels) {
    if (uses[channel.name] == 1) continue;
    const std::string stem = channel.name;
    channel.name = text(stem, "-", numbered[stem]++);
    for (int other = 0; uses.contains(channel.name); ++other) {
      const char letter = static_cast<char>('a' + other % 26);
      channel.name = text(stem, "-", std::string(1 + other / 26, letter));
    }
    uses[channel.name] = 1;
    renamed.push_back(channel.name);
  }
  if (renamed.empty()) return std::nullopt;
  return note("duplicate-names", "Channels that share a name were numbered: ", listed(renamed), ".")
      .on(renamed);
}

}  // namespace qm::io
