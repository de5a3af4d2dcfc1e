#include "io/eeglab/matlab.h"

#include <algorithm>
#include <cstring>

#include "io/eeglab/elements.h"

namespace qm::io::eeglab {
namespace {

constexpr std::size_t kHeaderBytes = 128;
// The low byte of an array's flags is its class.
constexpr std::uint32_t kClassBits = 0xFF, kCell = 1, kStruct = 2, kChar = 4, kFirstNumeric = 6,
                        kLastNumeric = 15, kComplexBit = 0x800;
constexpr std::size_t kMostDimensions = 32, kMostLetters = 1024;
constexpr double kMostFields = 4096;  // of a structure, and variables of a file

// Samples pack to a half at best, and events to a fiftieth. A file that claims far more is no
// recording, and would only fill the memory.
constexpr double kMostPackingRatio = 100, kAlwaysUnpackedBytes = 64.0 * 1024 * 1024;

bool is_wanted(const Names& wanted, const std::string& name) {
  return std::find(wanted.begin(), wanted.end(), name) != wanted.end();
}

std::uint32_t adler32(Bytes bytes) {
  constexpr std::uint32_t kPrime = 65521;
  constexpr std::size_t kRun = 5552;  // the most bytes whose sums cannot overflow
  std::uint32_t low = 1;
  std::uint32_t high = 0;
  for (std::size_t at = 0; at < bytes.size(); at += kRun) {
    for (const std::uint8_t byte : bytes.subspan(at, std::min(kRun, bytes.size() - at))) {
      low += byte;
      high += low;
    }
    low %= kPrime;
    high %= kPrime;
  }
  return high << 16U | low;
}

// A damaged stream mostly still unpacks, to other samples. Only the checksum at its end shows that.
Buffer unpack(const Buffer& packed, const Surroundings& around, double most) {
  if (packed.size() < 4) throw damaged("a compressed part is empty");
  Buffer bytes = around.inflate(packed, static_cast<std::size_t>(most));
  std::uint32_t checksum = 0;
  for (const std::uint8_t byte : Bytes(packed).last(4)) checksum = checksum << 8U | byte;
  if (adler32(bytes) != checksum) throw damaged("a compressed part fails its checksum");
  return bytes;
}

}  // namespace

bool is_matlab5(Bytes start) {
  // The version, 0x0100, and the letters MI, in the writer's byte order.
  return start.size() >= kHeaderBytes &&
         (std::memcmp(&start[124], "\0\1IM", 4) == 0 || std::memcmp(&start[124], "\1\0MI", 4) == 0);
}

Array::Array(std::shared_ptr<Source> source, std::uint64_t first, std::uint64_t end)
    : source_(std::move(source)), contents_(first), end_(end) {
  if (first == end) return;
  const Element flags = source_->next(contents_, end_);
  if (flags.type != storage::kUint32 || flags.end - flags.first != 8)
    throw damaged("an array has no class");
  flags_ = static_cast<std::uint32_t>(source_->values(flags, 1)[0]);
  if ((flags_ & kClassBits) > kLastNumeric) return;  // objects are laid out otherwise

  const std::vector<double> shape =
      source_->values(source_->next(contents_, end_), kMostDimensions);
  if (shape.empty()) throw damaged("an array has no shape");
  size_ = 1;
  for (const double extent : shape) {
    if (std::isnan(extent) || extent < 0 || extent >= 2147483648.0)
      throw damaged("an array has no shape");
    size_ *= std::floor(extent);
  }
  rows_ = shape[0];
  columns_ = shape.size() > 1 ? shape[1] : 1;
  name_ = source_->letters(source_->next(contents_, end_), kMostLetters);
}

bool Array::is_struct() const { return (flags_ & kClassBits) == kStruct; }
bool Array::is_text() const { return (flags_ & kClassBits) == kChar; }
bool Array::is_numeric() const {
  const std::uint32_t kind = flags_ & kClassBits;
  return kind >= kFirstNumeric && kind <= kLastNumeric && (flags_ & kComplexBit) == 0;
}

Array Array::next_child(std::uint64_t& at) const {
  const Element child = source_->next(at, end_);
  if (child.type != storage::kMatrix) throw damaged("a field is not an array");
  return {source_, child.first, child.end};
}

Array Array::unwrapped() const {
  std::uint64_t at = contents_;
  return (flags_ & kClassBits) == kCell && size_ == 1 ? next_child(at) : *this;
}

std::optional<double> Array::number() const {
  Array array = unwrapped();
  if (!array.is_numeric() || array.size_ == 0) return std::nullopt;
  const std::vector<double> values = source_->values(source_->next(array.contents_, array.end_), 1);
  if (values.empty() || !std::isfinite(values[0])) return std::nullopt;
  return values[0];
}

std::string Array::label() const {
  if (const auto value = number()) {
    std::array<char, 32> digits{};
    std::snprintf(digits.data(), digits.size(), "%.15g", *value);
    return digits.data();
  }
  Array array = unwrapped();
  if (!array.is_text() || array.size_ == 0) return "";
  std::string letters = source_->letters(source_->next(array.contents_, array.end_), kMostLetters);
  return letters.erase(letters.find_last_not_of(" \t\n") + 1);
}

StoredNumbers Array::numbers() const {
  std::uint64_t at = contents_;
  StoredNumbers stored = source_->numbers(source_->next(at, end_));
  if (static_cast<double>(stored.count) != size_) throw damaged("an array does not fill its shape");
  return stored;
}

void Array::for_each_record(const Names& wanted, const std::function<void(Fields&)>& visit) const {
  if (!is_struct() || size_ == 0) return;
  std::uint64_t at = contents_;
  const std::vector<double> room = source_->values(source_->next(at, end_), 1);
  const Element list = source_->next(at, end_);
  if (list.first == list.end) return;
  if (room.empty() || std::isnan(room[0]) || room[0] < 1 || room[0] > kMostLetters)
    throw damaged("a structure's fields have no names");
  check_limit(static_cast<double>(list.end - list.first) / room[0], kMostFields, "fields");
  const auto step = static_cast<std::size_t>(room[0]);
  Names names;  // empty for those that are skipped
  for (std::uint64_t first = list.first; first < list.end; first += step) {
    const std::string name =
        source_->letters({storage::kUint8, first, std::min(first + step, list.end)}, step);
    names.push_back(is_wanted(wanted, name) ? name : "");
  }
  // Every field takes room, so the file's size bounds this loop whatever the shape claims.
  for (std::uint64_t record = 0; static_cast<double>(record) < size_; ++record) {
    Fields fields;
    for (const std::string& name : names) {
      if (name.empty()) {
        source_->next(at, end_);
      } else {
        fields[name] = next_child(at);
      }
    }
    visit(fields);
  }
}

void Array::for_each(const Names& wanted, const std::function<void(Fields&)>& visit) const {
  for_each_record(wanted, visit);
  if ((flags_ & kClassBits) != kCell) return;
  std::uint64_t at = contents_;
  for (std::uint64_t cell = 0; static_cast<double>(cell) < size_; ++cell)
    next_child(at).for_each_record(wanted, visit);
}

Fields Array::fields(const Names& wanted) const {
  Fields only;
  if (size_ == 1) for_each(wanted, [&only](Fields& fields) { only = std::move(fields); });
  return only;
}

Fields read_variables(const File& file, const Surroundings& around, const Names& wanted) {
  const bool is_big_endian = file.read(kHeaderBytes - 1, 1)[0] == 'I';
  const auto whole = std::make_shared<Source>(file, is_big_endian);
  double room = std::min(kMostHeldBytes,
                         kAlwaysUnpackedBytes + kMostPackingRatio * static_cast<double>(file.size));
  Fields variables;
  double count = 0;
  for (std::uint64_t at = kHeaderBytes; at < file.size;) {
    check_limit(++count, kMostFields, "or more variables");
    std::shared_ptr<Source> source = whole;
    Element element = whole->next(at, file.size);
    if (element.type == storage::kCompressed) {  // its name is packed with it
      Buffer bytes = unpack(file.read(element.first, element.end - element.first), around, room);
      const std::uint64_t size = bytes.size();
      room = std::max(1.0, room - static_cast<double>(size));
      source = std::make_shared<Source>(File::of(file.name, std::move(bytes)), is_big_endian);
      std::uint64_t start = 0;
      element = source->next(start, size);
    }
    if (element.type != storage::kMatrix) throw damaged("a variable is not an array");
    const Array variable(source, element.first, element.end);
    if (is_wanted(wanted, variable.name())) variables[variable.name()] = variable;
  }
  return variables;
}

}  // namespace qm::io::eeglab
