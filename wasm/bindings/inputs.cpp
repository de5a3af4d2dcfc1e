#include "bindings/inputs.h"

#include "support/error.h"

namespace qm::js {
namespace {

Mesh to_mesh(const val& from) {
  return {to_matrix(from["positionsMm"], 3, kMillimetre),
          to_matrix(from["triangles"], 3).cast<int>()};
}

// Three rows of four.
Transform to_transform(const val& from) {
  Transform transform = Transform::Identity();
  transform.affine() = to_matrix(from, 4).transpose();
  return transform;
}

Channel to_sensor(const val& from) {
  const Matrix frame = to_matrix(from["frame"], 3);
  return {
      .name = from["name"].as<std::string>(),
      .type = from["planar"].as<bool>() ? ChannelType::kGradiometer : ChannelType::kMagnetometer,
      .coil = from["coil"].as<int>(),
      .position = frame.col(0),
      .axes = frame.rightCols<3>()};
}

Names to_names(const val& from) {
  return to_list(from, [](const val& name) { return name.as<std::string>(); });
}

// JavaScript answers with a message in place of throwing, which would pass through the core unseen.
val unless_failed(val answer) {
  if (answer.isString()) throw InputError(answer.as<std::string>());
  return answer;
}

}  // namespace

Montage to_montage(const val& from) {
  return {from["name"].as<std::string>(), to_names(from["electrodes"]),
          to_matrix(from["positionsMm"], 3, kMillimetre),
          to_matrix(from["fiducialsMm"], 3, kMillimetre)};
}

io::File to_file(const val& from) {
  return {
      from["name"].as<std::string>(), static_cast<std::uint64_t>(from["size"].as<double>()),
      [from](std::uint64_t offset, std::span<std::uint8_t> into) {
        unless_failed(from.call<val>("fill", static_cast<double>(offset),
                                     val(emscripten::typed_memory_view(into.size(), into.data()))));
      }};
}

io::Surroundings to_surroundings(const val& from) {
  return {
      to_names(from["names"]),
      [from](const std::string& name) {
        return to_file(unless_failed(from.call<val>("open", name)));
      },
      [from](io::Bytes packed, std::size_t most) {
        return to_vector<std::uint8_t>(unless_failed(from.call<val>(
            "inflate", val(emscripten::typed_memory_view(packed.size(), packed.data())), most)));
      }};
}

TemplateHead to_template_head(const val& from) {
  const auto to_hemisphere = [](const val& part) {
    return SourcePart{SpaceKind::kSurface, to_indices(part["sources"]), to_mesh(part)};
  };
  const auto to_coil = [](const val& coil) {
    return std::pair{coil["type"].as<int>(),
                     CoilShape{to_matrix(coil["points"], 3), to_matrix(coil["areas"], 3)}};
  };
  const auto coils = to_list(from["coils"], to_coil);
  return {to_list(from["hemispheres"], to_hemisphere),
          to_mesh(from["innerSkull"]),
          to_mesh(from["scalp"]),
          to_matrix(from["fiducialsMm"], 3, kMillimetre),
          to_transform(from["mriToHead"]),
          to_list(from["sensors"], to_sensor),
          to_transform(from["deviceToHead"]),
          {coils.begin(), coils.end()},
          to_list(from["montages"], to_montage),
          to_names(from["regionNames"]),
          to_indices(from["regions"])};
}

Response to_response(const val& from, Index channels) {
  const auto values = from["data"]["length"].as<Index>();
  if (values == 0 || values % channels != 0) {
    throw InputError("The data hold ", values,
                     " values, which is not the same number of samples for each of ", channels,
                     " channels. Give one row for each of the study's channels.");
  }
  return {from["name"].as<std::string>(), from["nave"].as<Index>(), from["firstTime"].as<double>(),
          from["sampleRate"].as<double>(), to_matrix(from["data"], values / channels).transpose()};
}

}  // namespace qm::js
