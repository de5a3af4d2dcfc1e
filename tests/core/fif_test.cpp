#include <gtest/gtest.h>

#include "fixtures.h"
#include "io/fif/tag.h"
#include "io/fif/writer.h"
#include "io/formats.h"

namespace qm::io::fif {
namespace {

Contents contents_of(const Buffer& bytes) {
  return read_file(File::of("test.fif", bytes), {}).contents;
}

Response short_response() {
  return {"Tone", 7, -0.004, 500, 1e-13 * Random(0, Stream::kNoise).normals(4, 6)};
}

Buffer evoked_file() {
  MeasurementInfo info{.channels = test::helmet(),
                       .device_to_head = Transform(Eigen::Translation3d(0, 0.01, 0.04)),
                       .fiducials = Mat3::Identity()};
  info.channels.resize(4);
  return write_evoked(info, {short_response()});
}

Buffer covariance_file() {
  return write_covariance(
      {.channels = {"A", "B:1", "C"}, .matrix = Mat3::Constant(0.5) + Mat3::Identity()});
}

// A file's id, and then these 32-bit words.
Buffer file_of(const std::vector<std::int32_t>& words) {
  Buffer file = covariance_file();
  file.resize(36);
  for (const std::int32_t word : words) {
    for (int shift = 24; shift >= 0; shift -= 8)
      file.push_back(static_cast<std::uint8_t>(word >> shift));
  }
  return file;
}

std::string refusal(const Buffer& file) {
  return test::error_of([&] { contents_of(file); });
}

TEST(Fif, WrittenFilesReadBack) {
  const auto recording = std::get<Recording>(contents_of(evoked_file()));
  const Response& response = recording.conditions.at(0);
  EXPECT_EQ(response.name, "Tone");
  EXPECT_EQ(response.averages, 7);
  EXPECT_DOUBLE_EQ(response.first_time, -0.004);
  EXPECT_TRUE(response.data.isApprox(short_response().data, 1e-6));
  EXPECT_NEAR(recording.info.device_to_head.value_or(Transform::Identity()).translation().z(), 0.04,
              1e-8);

  const auto covariance = std::get<Covariance>(contents_of(covariance_file()));
  EXPECT_EQ(covariance.channels, (Names{"A", "B:1", "C"}));
  EXPECT_EQ(covariance.matrix(0, 2), 0.5);
}

TEST(Fif, TextIsLatin1WithNumericReferences) {
  const std::string stored = "H\xF6ren &#54620; &#; &#60;";
  EXPECT_EQ(decode_text(Buffer(stored.begin(), stored.end())), "Hören 한 &#; &#60;");
}

TEST(Fif, EveryTruncationIsRefused) {
  const Buffer whole = evoked_file();
  // After the id and the directory pointer a file may end, and so may it before its closing tag.
  for (Index size = 57; size < std::ssize(whole) - 16; ++size) {
    EXPECT_TRUE(
        refusal(Buffer(whole.begin(), whole.begin() + size)).starts_with("The file ends too early"))
        << size;
  }
}

TEST(Fif, LoopsNestingAndHugeClaimsAreRefused) {
  EXPECT_EQ(refusal(file_of({108, 0, 0, 36})),
            "The file is damaged: its tags run in a loop. Copy or save it again.");
  EXPECT_TRUE(refusal(file_of({108, 0, 0x7fffffff, 0})).starts_with("The file ends too early"));
  EXPECT_TRUE(refusal(file_of({108, 0, -16, 0}))
                  .starts_with("The file is damaged: a tag has a negative size"));
  std::vector<std::int32_t> nested;
  for (int depth = 0; depth < 100; ++depth) nested.insert(nested.end(), {104, 3, 4, 0, 1});
  EXPECT_TRUE(refusal(file_of(nested)).starts_with("The file is damaged: its blocks nest"));
  const Buffer surface =
      file_of({104, 3, 4, 0, 311, 3105, 0x40000004, 16, 0, 0, 3, 0x7fffffff, 2, 3106, 0, 0, -1});
  EXPECT_TRUE(
      refusal(surface).starts_with("The file is damaged: a matrix is empty, or not of the size"));
}

// Any other exception fails the test, and so does a sanitizer's report.
TEST(Fif, SeededMutationsAreReadOrRefused) {
  Random random(0, Stream::kNoise);
  const std::vector<Buffer> originals{evoked_file(), covariance_file()};
  int refused = 0;
  constexpr int kMutants = 6000;
  for (int mutant = 0; mutant < kMutants; ++mutant) {
    Buffer file = originals[mutant % 2];
    for (Index edits = 1 + random.below(3); edits > 0; --edits)
      file[random.below(std::ssize(file))] = static_cast<std::uint8_t>(random.bits());
    refused += refusal(file).empty() ? 0 : 1;
  }
  EXPECT_GT(refused, kMutants / 10);
  EXPECT_LT(refused, kMutants);
}

}  // namespace
}  // namespace qm::io::fif
