// Between C++ values and JavaScript's. Results are copied into arrays that JavaScript owns.
#pragma once

#include <emscripten/val.h>

#include <optional>
#include <string>
#include <vector>

#include "head/mesh.h"
#include "support/memo.h"
#include "support/progress.h"

namespace qm::js {

using emscripten::val;

inline constexpr double kMillimetre = 1e-3;
inline constexpr double kNanoAmpereMetre = 1e-9;

inline bool is_absent(const val& value) { return value.isUndefined() || value.isNull(); }

val object(std::initializer_list<std::pair<const char*, val>> fields);

template <class T>
val typed_array(const T* data, std::size_t size) {
  return val(emscripten::typed_memory_view(size, data)).call<val>("slice");
}

inline val bytes_to_js(const std::vector<std::uint8_t>& bytes) {
  return typed_array(bytes.data(), bytes.size());
}

// Column after column, as a Float32Array or Float64Array.
val floats(const MatrixF& values);
val floats(const Matrix& values, double unit = 1);
val doubles(const Matrix& values);
// As a plain array, which survives JSON.
val numbers(const Vector& values, double unit = 1);

template <class Range, class Convert>
val array(const Range& items, Convert convert) {
  val list = val::array();
  for (const auto& item : items) list.call<void>("push", convert(item));
  return list;
}
template <class Range>
val array(const Range& items) {
  return array(items, [](const auto& item) { return val(item); });
}

template <class T, class Convert>
val or_null(const std::optional<T>& value, Convert convert) {
  return value ? convert(*value) : val::null();
}

// From a plain or typed array.
template <class T>
std::vector<T> to_vector(const val& from) {
  std::vector<T> values(from["length"].as<std::size_t>());
  val(emscripten::typed_memory_view(values.size(), values.data())).call<void>("set", from);
  return values;
}
Matrix to_matrix(const val& from, Index rows, double unit = 1);
Indices to_indices(const val& from);

template <class Convert>
auto to_list(const val& from, Convert convert) {
  std::vector<decltype(convert(from))> items(from["length"].as<std::size_t>());
  for (std::size_t i = 0; i < items.size(); ++i) items[i] = convert(from[i]);
  return items;
}

// A function (stage, fraction) that returns false to cancel, or nothing.
Progress to_progress(const val& callback);
// An object with the functions recall(name) and keep(name, values), or nothing.
Memo to_memo(const val& from);

}  // namespace qm::js
