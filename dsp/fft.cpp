#include "dsp/fft.hpp"

#include <fftw3.h>

#include <map>
#include <mutex>

namespace pitchforge {
namespace {

fftwf_complex* as_fftw(std::span<std::complex<float>> bins) {
  return reinterpret_cast<fftwf_complex*>(bins.data());
}

/// Planning is not thread-safe but running a plan is, so each is made once and kept for the process.
/// Estimated plans are nearly as fast as measured ones, and give the same bits in every run.
fftwf_plan shared_plan(RealFft& fft, int direction) {
  static std::mutex mutex;
  static auto& plans = *new std::map<std::pair<int, int>, fftwf_plan>;
  const std::scoped_lock lock(mutex);
  fftwf_plan& plan = plans[{fft.size(), direction}];
  if (plan == nullptr) {
    plan =
        direction == FFTW_FORWARD
            ? fftwf_plan_dft_r2c_1d(fft.size(), fft.signal().data(), as_fftw(fft.spectrum()), FFTW_ESTIMATE)
            : fftwf_plan_dft_c2r_1d(fft.size(), as_fftw(fft.spectrum()), fft.signal().data(), FFTW_ESTIMATE);
  }
  return plan;
}

}  // namespace

RealFft::RealFft(int size)
    : signal_(size), spectrum_(size / 2 + 1), forward_plan_(shared_plan(*this, FFTW_FORWARD)) {}

void RealFft::forward() noexcept {
  fftwf_execute_dft_r2c(static_cast<fftwf_plan>(forward_plan_), signal_.data(), as_fftw(spectrum_));
}

void RealFft::inverse() {
  if (inverse_plan_ == nullptr) inverse_plan_ = shared_plan(*this, FFTW_BACKWARD);
  fftwf_execute_dft_c2r(static_cast<fftwf_plan>(inverse_plan_), as_fftw(spectrum_), signal_.data());
}

}  // namespace pitchforge
