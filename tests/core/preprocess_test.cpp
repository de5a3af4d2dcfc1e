#include <gtest/gtest.h>

#include "preprocess/average.h"
#include "preprocess/filtered_raw.h"
#include "support/random.h"

namespace qm {
namespace {

Raw raw_of(const MatrixF& values, double sample_rate) {
  Raw raw{{.sample_rate = sample_rate}, values.cols()};
  for (Index c = 0; c < values.rows(); ++c)
    raw.info.channels.push_back({text("E", c), ChannelType::kEeg});
  raw.read = [values](Index first, const Indices& rows, Eigen::Ref<MatrixF> into) {
    into = values(rows, Eigen::seqN(first, into.cols()));
  };
  return raw;
}

TEST(Convolution, EqualsThePlainOneAtEverySize) {
  Random random(0, Stream::kNoise);
  for (Index size = 2; size <= 512; size *= 2) {
    const Index reach = random.below(size / 2);
    const Vector half = random.normals(2 * reach + 1, 1);
    const Vector kernel = half + half.reverse();
    const MatrixF values = random.normals(kOctet, size).cast<float>();
    Matrix plain = Matrix::Zero(kOctet, size);
    for (Index t = 0; t < size; ++t) {
      for (Index lag = -reach; lag <= reach; ++lag)
        plain.col(t) += kernel[reach + lag] * values.col((size + t - lag) % size).cast<double>();
    }

    std::vector<Octet> signal(size);
    Eigen::Map<MatrixF> fast(reinterpret_cast<float*>(signal.data()), kOctet, size);
    fast = values;
    Convolution({{kernel}}, size).apply(signal);
    EXPECT_TRUE(fast.cast<double>().isApprox(plain, 1e-5)) << size;
  }
}

TEST(FilteredRaw, KeepsANanWithinTheFiltersReachAndItsChannel) {
  MatrixF values = Random(1, Stream::kNoise).normals(9, 400).cast<float>();
  const Fir fir = design_filter(100, 0, 20, 0);
  const Raw whole = raw_of(values, 100);
  MatrixF expected = FilteredRaw(whole, fir).read({0, 400});
  values(4, 200) = NAN;
  const Raw holed = raw_of(values, 100);
  MatrixF found = FilteredRaw(holed, fir).read({0, 400});

  const auto near = Eigen::seq(200 - fir.reach(), 200 + fir.reach());
  EXPECT_TRUE(found(4, near).array().isNaN().all());
  found(4, near).setZero();
  expected(4, near).setZero();
  EXPECT_TRUE(found.isApprox(expected, 1e-5F));
}

TEST(Average, NoiseAveragesHaveTheNoiseOfTheAverageAndNoneOfItsResponse) {
  constexpr Index kPeriod = 100;
  for (const Index count : {20, 21}) {
    MatrixF values = Random(2, Stream::kNoise).normals(4, count * kPeriod).cast<float>();
    std::vector<Event> events;
    for (Index e = 0; e < count; ++e) {
      events.push_back({e * kPeriod, "tone"});
      values.middleCols(e * kPeriod + 10, 20).array() += 100;
    }
    const Averaged averaged =
        average(raw_of(values, 100), events,
                {.from = 0, .to = 0.99, .highpass = 0, .lowpass = 0, .rejection = Rejection::kNone},
                Progress());
    const Response& response = averaged.recording.conditions.at(0);
    EXPECT_NEAR(response.data(0, 15), 100, 1);
    ASSERT_EQ(response.noise_averages.size(), 8U);
    for (const MatrixF& noise : response.noise_averages)
      EXPECT_NEAR(noise.array().square().mean() * static_cast<float>(count), 1, 0.25);
  }
}

TEST(Average, StopsWhenCancelled) {
  const Raw raw = raw_of(Random(3, Stream::kNoise).normals(4, 400).cast<float>(), 100);
  const Progress progress([](std::string_view stage, double) { return stage != "Averaging"; });
  EXPECT_THROW(average(raw, {{200, "tone"}}, {}, progress), Cancelled);
}

}  // namespace
}  // namespace qm
