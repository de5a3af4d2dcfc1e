// A CTF dataset is a folder. Its .res4 file is the header, and leads to the others.
#pragma once

#include "io/formats.h"

namespace qm::io::ctf {

bool recognizes(Bytes start, const File& file);
Contents read(const File& file, const Surroundings& around);

}  // namespace qm::io::ctf
