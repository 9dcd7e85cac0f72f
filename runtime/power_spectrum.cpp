#include "runtime/power_spectrum.hpp"

#include <numeric>

#include "dsp/window.hpp"
#include "runtime/kernels.hpp"

namespace pitchforge {

std::vector<float> unit_taper(const Spectra::Window& window) {
  std::vector<float> taper = hann_window(window.length, window.hann_exponent);
  const auto sum = static_cast<float>(std::accumulate(taper.begin(), taper.end(), 0.0));
  for (float& value : taper) value /= sum;
  return taper;
}

PowerSpectrum::PowerSpectrum(const Spectra::Window& window)
    : start_(window.start), taper_(unit_taper(window)), fft_(2 * window.length) {}

void PowerSpectrum::compute(std::span<const float> samples, float offset, float* power) noexcept {
  apply_window(&samples[start_], offset, taper_, fft_.signal().data());
  fft_.forward();
  power_of(fft_.spectrum().first(bins()), power);
}

}  // namespace pitchforge
