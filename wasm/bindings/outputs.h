// The core's results as the objects that shared/types.ts declares.
#pragma once

#include "bindings/values.h"
#include "localize/methods.h"
#include "simulate/score.h"
#include "simulate/statistics.h"
#include "simulate/trial.h"

namespace qm::js {

val to_js(const Study& study);
val to_js(const Response& response);
val to_js(const Trial& trial);
val to_js(const Estimate& estimate, const Problem& problem);
val to_js(const Formulation& formulation);
val to_js(const Solution& solution);
val to_js(const Score& score);
val to_js(const Interval& interval);
val to_js(const Statistics& statistics);

// Sets `diagnostics`, with the gravest first, and `warnings`, which holds their messages.
val with_diagnostics(val made, Diagnostics diagnostics);
val describe_condition(const Response& response);
val geometry_of(const Study& study);
// Row after row.
inline val rows_of(const Matrix& values) { return doubles(values.transpose()); }

}  // namespace qm::js
