// What only the lessons and Explore ask of the core.
#pragma once

#include "bindings/values.h"
#include "head/template_head.h"

namespace qm::js {

val anneal_quantum(const val& arguments);
// At the electrodes of the 10-10 system on the template, of 1 nAm along each dipole.
val potentials_of(const TemplateHead& head, const val& arguments);

}  // namespace qm::js
