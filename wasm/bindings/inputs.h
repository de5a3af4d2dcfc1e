// JavaScript's arguments as the core's types.
#pragma once

#include "bindings/values.h"
#include "head/template_head.h"
#include "io/file.h"

namespace qm::js {

TemplateHead to_template_head(const val& from);
Montage to_montage(const val& from);

// As shared/core/ranges.ts makes them.
io::File to_file(const val& from);
io::Surroundings to_surroundings(const val& from);

// Its data are channel after channel.
Response to_response(const val& from, Index channels);

}  // namespace qm::js
