// Chooses the instruction set of the hot loops.
#pragma once

#include <string>
#include <vector>

namespace anisotropy::simd {

// The variants that this CPU and operating system can run, slowest first.
std::vector<std::string> available_variants();

// The fastest is used unless this is called, before any kernel. An empty name takes the fastest.
// Returns the name in use.
std::string choose_variant(const std::string& name);

}  // namespace anisotropy::simd
