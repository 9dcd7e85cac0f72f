#include "resynth/mel.hpp"

#include <algorithm>
#include <numeric>

namespace pitchforge {
namespace {

constexpr double kKneeHertz = 1000;
constexpr double kKneeMel = 15;
/// Above the knee, 27 Mel span a ratio of 6.4.
const double kLogStep = std::log(6.4) / 27;

}  // namespace

double mel_of(Hertz frequency) noexcept {
  const double ratio = frequency.value / kKneeHertz;
  return ratio < 1 ? kKneeMel * ratio : kKneeMel + std::log(ratio) / kLogStep;
}

Hertz frequency_of_mel(double mel) noexcept {
  return {kKneeHertz * (mel < kKneeMel ? mel / kKneeMel : std::exp(kLogStep * (mel - kKneeMel)))};
}

MelFilters::MelFilters(int bands, Hertz lowest, Hertz highest, int sample_rate, int fft_size)
    : bins_(fft_size / 2 + 1), filters_(bands) {
  const auto corner = [&](int index) {
    return frequency_of_mel(std::lerp(mel_of(lowest), mel_of(highest), index / (bands + 1.0))).value;
  };
  const double bin_width = static_cast<double>(sample_rate) / fft_size;
  for (int band = 0; band < bands; ++band) {
    const double left = corner(band);
    const double top = corner(band + 1);
    const double right = corner(band + 2);
    Filter& filter = filters_[band];
    filter.first_bin = std::min(static_cast<int>(left / bin_width) + 1, bins_);
    for (int bin = filter.first_bin; bin < bins_ && bin * bin_width < right; ++bin) {
      const double height =
          std::min((bin * bin_width - left) / (top - left), (right - bin * bin_width) / (right - top));
      filter.weights.push_back(static_cast<float>(2 * height / (right - left)));
    }
  }
}

int MelFilters::empty_bands() const noexcept {
  return static_cast<int>(
      std::ranges::count_if(filters_, [](const Filter& filter) { return filter.weights.empty(); }));
}

template <typename T>
void MelFilters::apply(std::span<const T> spectrum, std::span<T> mel) const noexcept {
  std::ranges::transform(filters_, mel.begin(), [&](const Filter& filter) {
    return std::transform_reduce(filter.weights.begin(), filter.weights.end(),
                                 spectrum.begin() + filter.first_bin, T{});
  });
}
template void MelFilters::apply(std::span<const float>, std::span<float>) const noexcept;
template void MelFilters::apply(std::span<const double>, std::span<double>) const noexcept;

void MelFilters::apply_transposed(std::span<const double> mel, std::span<double> spectrum) const noexcept {
  std::ranges::fill(spectrum, 0);
  for (int band = 0; band < bands(); ++band) {
    const Filter& filter = filters_[band];
    for (std::size_t i = 0; i < filter.weights.size(); ++i)
      spectrum[filter.first_bin + i] += filter.weights[i] * mel[band];
  }
}

}  // namespace pitchforge
