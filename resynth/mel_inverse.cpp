#include "resynth/mel_inverse.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>

namespace pitchforge {
namespace {

/// Only neighbouring filters overlap, so F F' is tridiagonal.
Eigen::MatrixXd inverse_gram(const MelFilters& filters) {
  constexpr double kNegligibleEigenvalue = 1e-12;  // Of the largest. Narrow filters may depend on each other.
  const int bands = filters.bands();
  Eigen::VectorXd diagonal(bands);
  Eigen::VectorXd beside(bands - 1);
  std::vector<double> spectrum(filters.bins());
  for (int band = 0; band < bands; ++band) {
    std::vector<double> column(bands);
    column[band] = 1;
    filters.apply_transposed(column, spectrum);
    filters.apply<double>(spectrum, column);
    diagonal[band] = column[band];
    if (band > 0) beside[band - 1] = column[band - 1];
  }
  const double largest = diagonal.maxCoeff();
  if (largest == 0) return Eigen::MatrixXd::Zero(bands, bands);
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(diagonal / largest, beside / largest);
  const Eigen::ArrayXd values = solver.eigenvalues();
  const Eigen::VectorXd inverted = (values > kNegligibleEigenvalue).select(1 / (values * largest), 0);
  return solver.eigenvectors() * inverted.asDiagonal() * solver.eigenvectors().transpose();
}

}  // namespace

MelInverse::MelInverse(const MelFilters& filters, Method method)
    : filters_(filters), method_(method), steps_(filters.bins(), 1) {
  const Eigen::MatrixXd inverse = inverse_gram(filters);
  gram_inverse_.assign(inverse.data(), inverse.data() + inverse.size());
  // F has no negative weight, so the row sums of F' F bound its curvature.
  std::vector<double> mel(filters.bands());
  filters.apply<double>(steps_, mel);
  filters.apply_transposed(mel, steps_);
  for (double& step : steps_) step = step > 0 ? 1 / step : 0;
}

void MelInverse::apply(std::span<const float> mel, std::span<float> spectrum) const {
  const std::vector<double> target(mel.begin(), mel.end());
  std::vector<double> weights(mel.size());
  for (std::size_t band = 0; band < mel.size(); ++band) {
    if (mel[band] == 0) continue;
    for (std::size_t i = 0; i < mel.size(); ++i)
      weights[i] += gram_inverse_[band * mel.size() + i] * target[band];
  }
  std::vector<double> result(spectrum.size());
  filters_.apply_transposed(weights, result);
  for (double& value : result) value = std::max(value, 0.0);
  if (method_ == Method::kNonNegative) descend(target, result);
  std::ranges::transform(result, spectrum.begin(), [](double value) { return static_cast<float>(value); });
}

/// Projected gradient descent with Nesterov's momentum, which starts afresh whenever it leads uphill.
void MelInverse::descend(std::span<const double> mel, std::vector<double>& spectrum) const {
  constexpr int kMostSteps = 1000;
  constexpr double kSettled = 1e-13;  // A step's gain, as a share of the frame's squared norm.
  double norm = 0;
  for (const double value : mel) norm += value * value;
  std::vector<double> ahead = spectrum;
  std::vector<double> residual(mel.size());
  std::vector<double> gradient(spectrum.size());
  for (int step = 0, since_restart = 0; step < kMostSteps; ++step, ++since_restart) {
    filters_.apply<double>(ahead, residual);
    std::ranges::transform(residual, mel, residual.begin(), std::minus());
    filters_.apply_transposed(residual, gradient);
    const double momentum = since_restart / (since_restart + 3.0);
    double gain = 0;
    double slope = 0;
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
      const double next = std::max(0.0, ahead[bin] - steps_[bin] * gradient[bin]);
      gain += std::abs(gradient[bin] * (ahead[bin] - next));
      slope += gradient[bin] * (next - spectrum[bin]);
      ahead[bin] = next + momentum * (next - spectrum[bin]);
      spectrum[bin] = next;
    }
    if (gain <= kSettled * norm) return;
    if (slope > 0) since_restart = 0;
  }
}

}  // namespace pitchforge
