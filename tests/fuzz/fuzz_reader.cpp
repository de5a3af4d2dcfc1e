// libFuzzer's entry to one reader: any input is read, or refused with an InputError.
//
// An input is one or more files with kMarker between them. Each is its name, a newline and its
// bytes. The first is opened, and the others lie beside it.
#include <zlib.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>

// The build names a folder of wasm/io, and its header.
#ifndef FUZZED_FORMAT
#define FUZZED_FORMAT fif
#define FUZZED_HEADER "io/fif/fif.h"
#endif
#include FUZZED_HEADER

namespace qm::io {
namespace {

constexpr std::string_view kMarker = "\n--8<--\n";

void expect(bool holds) {
  if (!holds) std::abort();
}

std::vector<File> files_in(Bytes input) {
  std::vector<File> files;
  for (auto at = input.begin();; at += kMarker.size()) {
    const auto end = std::search(at, input.end(), kMarker.begin(), kMarker.end());
    const auto newline = std::find(at, end, '\n');
    files.push_back(File::of({at, newline}, {newline == end ? end : newline + 1, end}));
    if (end == input.end()) return files;
    at = end;
  }
}

Buffer inflate_with_zlib(Bytes packed, std::size_t most) {
  z_stream stream{};
  expect(inflateInit(&stream) == Z_OK);
  Buffer input(packed.begin(), packed.end());
  stream.next_in = input.data();
  stream.avail_in = input.size();
  Buffer unpacked;
  int status = Z_OK;
  while (status == Z_OK && stream.total_out <= most) {
    unpacked.resize(2 * unpacked.size() + 4096);
    stream.next_out = unpacked.data() + stream.total_out;
    stream.avail_out = unpacked.size() - stream.total_out;
    status = inflate(&stream, Z_NO_FLUSH);
  }
  unpacked.resize(stream.total_out);
  inflateEnd(&stream);
  if (status != Z_STREAM_END || unpacked.size() > most)
    throw damaged("a packed part does not unpack");
  return unpacked;
}

// What preprocessing relies on without checking.
void check_promises(const Raw& raw) {
  expect(raw.samples >= 0 && std::isfinite(raw.info.sample_rate) && raw.info.sample_rate > 0);
  expect(std::is_sorted(raw.events.begin(), raw.events.end(),
                        [](const Event& a, const Event& b) { return a.sample < b.sample; }));
  expect(std::is_sorted(raw.breaks.begin(), raw.breaks.end()));
  for (const SampleRange span : raw.bad_spans) expect(span.first <= span.end);
  if (raw.epochs) expect(raw.epochs->length * std::ssize(raw.epochs->events) == raw.samples);
}

void read_some_ranges(const Raw& raw) {
  Indices all(raw.info.channels.size());
  std::iota(all.begin(), all.end(), 0);
  Indices some;
  std::copy_if(all.begin(), all.end(), std::back_inserter(some), [](Index row) { return row % 2; });
  const Index count = std::min<Index>(raw.samples, 300);
  raw.read_range({0, count}, all);
  raw.read_range({raw.samples / 2, raw.samples / 2 + count / 3}, some);
  raw.read_range({raw.samples - std::min<Index>(count, 1), raw.samples}, all);
}

void open_first(const std::vector<File>& files) {
  Surroundings around;
  for (const File& file : files) around.names.push_back(file.name);
  around.open = [&](const std::string& name) {
    const auto found = std::find(around.names.begin(), around.names.end(), name);
    expect(found != around.names.end());
    return files[found - around.names.begin()];
  };
  around.inflate = inflate_with_zlib;

  const File& file = files.front();
  if (file.size == 0 || !FUZZED_FORMAT::recognizes(file.start(kRecognizedBytes), file)) return;
  const Contents contents = FUZZED_FORMAT::read(file, around);
  if (const auto* raw = std::get_if<Raw>(&contents)) {
    check_promises(*raw);
    read_some_ranges(*raw);
  }
}

}  // namespace
}  // namespace qm::io

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    qm::io::open_first(qm::io::files_in({data, size}));
  } catch (const qm::InputError&) {
    return 0;
  }
  return 0;
}
