// JavaScript's arguments as the core's types.
#pragma once

#include "bindings/values.h"
#include "head/template_head.h"

namespace qm::js {

TemplateHead to_template_head(const val& from);

// Its data are channel after channel.
Response to_response(const val& from, Index channels);

}  // namespace qm::js
