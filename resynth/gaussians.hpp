#pragma once

#include <vector>

#include "resynth/ridges.hpp"

namespace pitchforge {

struct GaussianOptions {
  std::int64_t spacing = 0;  ///< Frames between centres; 0 for a thirty-second of the recording.
  std::vector<double> frequency_sigmas{1, 2, 4, 8, 16};  ///< In bands.
  double time_sigma = 1;                                 ///< In frames.
  double sparsity = 0.01;

  [[nodiscard]] std::int64_t spacing_for(std::int64_t frames) const noexcept;
};

/// Explains what the ridges leave of `mel` by Gaussians of height 1, the columns of B: minimises
/// `0.5 |B c - (M - R)|^2 + sparsity |c|_1` with `c >= 0`, and returns B c. In each centre frame they sit on
/// the ridges, or else on the peaks, or else on the maximum.
[[nodiscard]] Spectrogram fit_gaussians(const Spectrogram& mel, const Spectrogram& ridges, const Mask& peaks,
                                        const GaussianOptions& options);

}  // namespace pitchforge
