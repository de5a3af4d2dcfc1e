// Epochs. Their samples stay in the file until they are asked for.
#include <charconv>
#include <map>

#include "io/fif/readers.h"
#include "io/fif/stored_samples.h"

namespace qm::io::fif {
namespace {

// "name:1;other name:2"
std::map<int, std::string> event_names(const std::string& list) {
  std::map<int, std::string> names;
  std::size_t first = 0;
  for (std::size_t colon = list.find(':'); colon != std::string::npos;
       colon = list.find(':', colon + 1)) {
    int code = 0;
    const char* const last = list.data() + list.size();
    const auto [end, error] = std::from_chars(list.data() + colon + 1, last, code);
    if (error != std::errc() || (end != last && *end != ';')) continue;
    names.emplace(code, list.substr(first, colon - first));
    first = end - list.data() + 1;
  }
  return names;
}

// Fills the epochs' events, and lists the first epoch of each kind in the order of the codes.
void name_epochs(const Block& events, Raw& raw) {
  const Numbers list = events.require(tag::kEvents, "events").numbers();
  const std::map<int, std::string> names = event_names(events.text_or(tag::kComment, ""));
  std::map<int, Event> kinds;
  for (Index e = 0; e < list.size() / 3; ++e) {
    if (!(std::abs(list[3 * e + 2]) < 2147483648.0)) throw damaged("an event has no code");
    const auto code = static_cast<int>(list[3 * e + 2]);
    raw.epochs->events.push_back(names.contains(code) ? names.at(code).substr(0, limit::kName)
                                                      : text(code));
    kinds.try_emplace(code, Event{e * raw.epochs->length, raw.epochs->events.back()});
  }
  check_limit(static_cast<double>(kinds.size()), limit::kConditions, "conditions");
  for (auto& [code, event] : kinds) raw.events.push_back(std::move(event));
}

}  // namespace

Raw read_epochs(const File& file, const Block& data, const Block& root, MeasurementInfo info) {
  const Block* events = root.first(block::kEvents);
  if (events == nullptr || events->find(tag::kEvents) == nullptr) {
    throw InputError("The file holds no epoch. Check what was rejected, and save it again.");
  }
  // Epochs × channels × samples, and then those sizes in reverse, and 3.
  const Tag& stored = data.require(tag::kEpoch, "the epochs' data");
  const Buffer sizes =
      stored.size < 16 ? Buffer() : file.read(stored.offset + stored.size - 16, 16);
  const Index length = int_at(sizes, 0);
  const Index channels = int_at(sizes, 4);
  const double count = int_at(sizes, 8);
  const std::size_t width = width_of(stored.type);
  if (length < 1 || count < 1 || channels != std::ssize(info.channels) ||
      3 * count != static_cast<double>(events->find(tag::kEvents)->numbers().size()) ||
      count * static_cast<double>(length) * static_cast<double>(channels * width) + 16 !=
          static_cast<double>(stored.size)) {
    throw damaged("the epochs do not match the events and channels");
  }
  check_limit(static_cast<double>(length), limit::kSamples, "samples in one response");
  check_limit(count, kMostEvents, "epochs");

  Raw raw{std::move(info), static_cast<Index>(count) * length};
  raw.epochs = {
      length, data.require(tag::kFirstSample, "the first sample").integer() / raw.info.sample_rate};
  name_epochs(*events, raw);
  raw.read = [file, length, width, offset = stored.offset, stored_type = stored.type,
              factors = factors_of(raw.info, false)](Index first, const Indices& rows,
                                                     Eigen::Ref<MatrixF> into) {
    const std::uint64_t epoch_bytes = static_cast<std::uint64_t>(factors.size()) * length * width;
    for (Index done = 0; done < into.cols();) {
      const Index start = (first + done) % length;
      const Index samples = std::min(length - start, into.cols() - done);
      Buffer bytes = file.read(offset + (first + done) / length * epoch_bytes, epoch_bytes);
      with_type(stored_type, [&]<class Value>(Value /*unused*/) {
        swap_bytes<Value>(bytes);
        for (Index r = 0; r < into.rows(); ++r) {
          const std::uint8_t* row = bytes.data() + (rows[r] * length + start) * width;
          for (Index t = 0; t < samples; ++t)
            into(r, done + t) = static_cast<float>(factors[rows[r]] * value_at<Value>(row, t));
        }
      });
      done += samples;
    }
  };
  return raw;
}

}  // namespace qm::io::fif
