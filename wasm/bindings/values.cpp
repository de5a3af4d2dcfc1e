#include "bindings/values.h"

namespace qm::js {

val object(std::initializer_list<std::pair<const char*, val>> fields) {
  val made = val::object();
  for (const auto& [name, value] : fields) made.set(name, value);
  return made;
}

val floats(const MatrixF& values) { return typed_array(values.data(), values.size()); }
val floats(const Matrix& values, double unit) {
  return floats(MatrixF((values / unit).cast<float>()));
}
val doubles(const Matrix& values) { return typed_array(values.data(), values.size()); }
val numbers(const Vector& values, double unit) {
  return val::global("Array").call<val>("from", doubles(values / unit));
}

Matrix to_matrix(const val& from, Index rows, double unit) {
  const std::vector<double> values = to_vector<double>(from);
  return Eigen::Map<const Matrix>(values.data(), rows, std::ssize(values) / rows) * unit;
}

Indices to_indices(const val& from) {
  const std::vector<int> values = to_vector<int>(from);
  return {values.begin(), values.end()};
}

Progress to_progress(const val& callback) {
  if (is_absent(callback)) return {};
  return Progress([callback = val(callback)](std::string_view stage, double fraction) mutable {
    return !callback(std::string(stage), fraction).isFalse();
  });
}

Memo to_memo(const val& from) {
  if (is_absent(from)) return {};
  const auto recall = [from](std::string_view name, std::span<float> values) {
    const val kept = from.call<val>("recall", std::string(name));
    if (is_absent(kept) || kept["length"].as<std::size_t>() != values.size()) return false;
    val(emscripten::typed_memory_view(values.size(), values.data())).call<void>("set", kept);
    return true;
  };
  const auto keep = [from](std::string_view name, std::span<const float> values) {
    from.call<void>("keep", std::string(name), typed_array(values.data(), values.size()));
  };
  return {recall, keep};
}

}  // namespace qm::js
