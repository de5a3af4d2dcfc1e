// What files hold, and what averaging made of them, as the objects that shared/types.ts declares.
#pragma once

#include "bindings/values.h"
#include "io/formats.h"
#include "preprocess/average.h"

namespace qm::js {

val to_js(const io::Opened& file);
val to_js(const Averaged& averaged);

val details_of(const Raw& raw);
val details_of(const Recording& recording);
// Each name with its count, in the order in which they first occur.
val counts_of(const std::vector<Event>& events);

}  // namespace qm::js
