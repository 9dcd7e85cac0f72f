#pragma once

#include <span>
#include <vector>

#include "resynth/mel.hpp"

namespace pitchforge {

/// From Mel bands back to a magnitude spectrum, of which there are many with the same bands.
class MelInverse {
 public:
  enum class Method {
    kPseudoInverse,  ///< The smallest spectrum that fits, with its negative values cut off.
    kNonNegative,    ///< From there on to the best fit that has none.
  };

  /// `filters` must outlive it.
  MelInverse(const MelFilters& filters, Method method);

  void apply(std::span<const float> mel, std::span<float> spectrum) const;

 private:
  void descend(std::span<const double> mel, std::vector<double>& spectrum) const;

  const MelFilters& filters_;
  Method method_;
  std::vector<double> gram_inverse_;  ///< The pseudo-inverse of F F'.
  std::vector<double> steps_;         ///< For each bin, a gradient step that cannot overshoot.
};

}  // namespace pitchforge
