// Four floats at a time, as compiler vector types: wasm SIMD in the browser, SSE or NEON natively.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

#ifdef __wasm_simd128__
#include <wasm_simd128.h>
#endif

#include "linalg/types.h"

namespace qm {

inline constexpr Index kLanes = 4;
using Lanes = float __attribute__((vector_size(16)));
using LaneInts = std::int32_t __attribute__((vector_size(16)));
using LaneBits = std::uint32_t __attribute__((vector_size(16)));
using LanePairs = std::int16_t __attribute__((vector_size(16)));

constexpr Index round_up(Index count, Index step) { return (count + step - 1) / step * step; }

inline Lanes splat(float value) { return Lanes{value, value, value, value}; }

inline Lanes load(const float* from) {
  Lanes lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

inline void store(float* to, Lanes lanes) { std::memcpy(to, &lanes, sizeof lanes); }

inline float sum(Lanes v) { return (v[0] + v[1]) + (v[2] + v[3]); }

#ifdef __wasm_simd128__
inline Lanes sqrt(Lanes v) { return __builtin_wasm_sqrt_f32x4(v); }
inline Lanes min(Lanes a, Lanes b) { return __builtin_wasm_pmin_f32x4(a, b); }
inline Lanes max(Lanes a, Lanes b) { return __builtin_wasm_pmax_f32x4(a, b); }
// Bit i is set where lane i of a comparison holds.
inline unsigned bit_mask(LaneInts holds) { return wasm_i32x4_bitmask(holds); }
// The inner product of each lane's two values.
inline LaneInts dot(LanePairs a, LanePairs b) { return __builtin_wasm_dot_s_i32x4_i16x8(a, b); }
#else
inline Lanes sqrt(Lanes v) {
  return Lanes{std::sqrt(v[0]), std::sqrt(v[1]), std::sqrt(v[2]), std::sqrt(v[3])};
}
inline Lanes min(Lanes a, Lanes b) { return b < a ? b : a; }
inline Lanes max(Lanes a, Lanes b) { return a < b ? b : a; }
inline unsigned bit_mask(LaneInts holds) {
  return (holds[0] & 1) | (holds[1] & 2) | (holds[2] & 4) | (holds[3] & 8);
}
inline LaneInts dot(LanePairs a, LanePairs b) {
  return LaneInts{a[0] * b[0] + a[1] * b[1], a[2] * b[2] + a[3] * b[3], a[4] * b[4] + a[5] * b[5],
                  a[6] * b[6] + a[7] * b[7]};
}
#endif

// exp(x) for x ≤ 0, to 5 digits, and never under e⁻⁶⁰.
inline Lanes exp_negative(Lanes x) {
  // Adding 1.5 · 2²³ rounds to an integer, which then stands in the low bits.
  constexpr float kRounder = 12582912.0F;
  const Lanes octaves = max(x, splat(-60)) * 1.44269504F;
  const Lanes rounded = octaves + kRounder;
  const Lanes r = (octaves - (rounded - kRounder)) * 0.69314718F;
  const Lanes series = 1 + r * (1 + r * (0.5F + r * (1.F / 6 + r * (1.F / 24 + r * (1.F / 120)))));
  return __builtin_bit_cast(
      Lanes, __builtin_bit_cast(LaneBits, series) + (__builtin_bit_cast(LaneBits, rounded) << 23));
}

// ln(x) for normal x > 0, to 6 digits.
inline Lanes log_positive(Lanes x) {
  constexpr std::int32_t kRootHalf = 0x3f3504f3;  // the mantissa is brought into [√½, √2)
  const auto bits = __builtin_bit_cast(LaneInts, x);
  const LaneInts exponent = (bits - kRootHalf) >> 23;
  const auto mantissa = __builtin_bit_cast(Lanes, bits - exponent * (1 << 23));
  const Lanes s = (mantissa - 1) / (mantissa + 1);
  const Lanes s2 = s * s;
  return __builtin_convertvector(exponent, Lanes) * 0.69314718F +
         s * (2 + s2 * (2.F / 3 + s2 * (2.F / 5 + s2 * (2.F / 7))));
}

// A 3-vector for each of four sources.
struct Lanes3 {
  Lanes x, y, z;

  Vec3 lane(Index i) const { return {x[i], y[i], z[i]}; }
  void set_lane(Index i, const Vec3& v) {
    x[i] = static_cast<float>(v.x());
    y[i] = static_cast<float>(v.y());
    z[i] = static_cast<float>(v.z());
  }
};

inline Lanes3 splat(const Vec3& v) {
  const Eigen::Vector3f f = v.cast<float>();
  return {splat(f.x()), splat(f.y()), splat(f.z())};
}
inline Lanes3 operator+(const Lanes3& a, const Lanes3& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline Lanes3 operator-(const Lanes3& a, const Lanes3& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline Lanes3 operator*(const Lanes3& a, const Lanes3& b) {
  return {a.x * b.x, a.y * b.y, a.z * b.z};
}
inline Lanes3 operator*(const Lanes3& a, Lanes b) { return {a.x * b, a.y * b, a.z * b}; }
inline Lanes3& operator+=(Lanes3& a, const Lanes3& b) { return a = a + b; }
inline Lanes3& operator-=(Lanes3& a, const Lanes3& b) { return a = a - b; }
inline Lanes dot(const Lanes3& a, const Lanes3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Lanes3 cross(const Lanes3& a, const Lanes3& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// A symmetric 3 × 3 matrix for each of four sources.
struct LanesSym {
  Lanes xx, xy, xz, yy, yz, zz;

  // Adds weight · v vᵀ.
  void add_outer(const Lanes3& v, Lanes weight) {
    const Lanes3 w = v * weight;
    xx += w.x * v.x;
    xy += w.x * v.y;
    xz += w.x * v.z;
    yy += w.y * v.y;
    yz += w.y * v.z;
    zz += w.z * v.z;
  }
  Lanes3 operator*(const Lanes3& v) const {
    return {xx * v.x + xy * v.y + xz * v.z, xy * v.x + yy * v.y + yz * v.z,
            xz * v.x + yz * v.y + zz * v.z};
  }
  Mat3 lane(Index i) const {
    return Mat3{{xx[i], xy[i], xz[i]}, {xy[i], yy[i], yz[i]}, {xz[i], yz[i], zz[i]}};
  }
  void set_lane(Index i, const Mat3& matrix) {
    const Eigen::Matrix3f m = matrix.cast<float>();
    xx[i] = m(0, 0);
    xy[i] = m(0, 1);
    xz[i] = m(0, 2);
    yy[i] = m(1, 1);
    yz[i] = m(1, 2);
    zz[i] = m(2, 2);
  }
};

// A general 3 × 3 matrix for each of four sources, by rows.
struct LanesMat {
  Lanes3 x, y, z;

  Lanes3 operator*(const Lanes3& v) const { return {dot(x, v), dot(y, v), dot(z, v)}; }
  void set_lane(Index i, const Mat3& m) {
    x.set_lane(i, m.row(0));
    y.set_lane(i, m.row(1));
    z.set_lane(i, m.row(2));
  }
};

}  // namespace qm
