#pragma once

#include <cstdint>

namespace pitchforge {

/// How often this thread has called malloc or its kin, from C++ or from a C library.
[[nodiscard]] std::int64_t allocations() noexcept;

}  // namespace pitchforge
