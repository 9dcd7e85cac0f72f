#pragma once

#include <stdexcept>

namespace pitchforge {

/// A failure that the user can act on. The message names the place, the cause and the way out.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace pitchforge
