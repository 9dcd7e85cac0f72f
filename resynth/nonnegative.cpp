#include "resynth/nonnegative.hpp"

#include <Eigen/Cholesky>
#include <vector>

namespace pitchforge {
namespace {

/// Moves `x` to the minimum over the variables in `free`, dropping each that meets zero on the way.
void settle(const Eigen::MatrixXd& gram, const Eigen::VectorXd& linear, std::vector<Eigen::Index>& free,
            Eigen::VectorXd& x) {
  constexpr double kRidge = 1e-12;  // Wide Gaussians side by side are all but dependent.
  while (!free.empty()) {
    Eigen::MatrixXd system = gram(free, free);
    system.diagonal() *= 1 + kRidge;
    const Eigen::VectorXd goal = system.ldlt().solve(Eigen::VectorXd(linear(free)));
    double reach = 1;
    Eigen::Index blocked = -1;
    for (Eigen::Index i = 0; i < goal.size(); ++i) {
      const double now = x[free[i]];
      if (goal[i] >= 0 || now / (now - goal[i]) >= reach) continue;
      reach = now / (now - goal[i]);
      blocked = i;
    }
    x(free) = ((1 - reach) * x(free) + reach * goal).cwiseMax(0).eval();
    if (blocked < 0) return;
    x[free[blocked]] = 0;
    free.erase(free.begin() + blocked);
  }
}

}  // namespace

Eigen::VectorXd minimize_nonnegative(const Eigen::MatrixXd& gram, const Eigen::VectorXd& linear,
                                     Eigen::VectorXd start) {
  const double negligible = 1e-11 * linear.cwiseAbs().maxCoeff();
  Eigen::VectorXd x = std::move(start);
  std::vector<Eigen::Index> free;
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    if (x[i] > 0) free.push_back(i);
  }
  // In exact arithmetic it cannot cycle; the count is against rounding.
  for (Eigen::Index round = 0; round < 10 * x.size(); ++round) {
    settle(gram, linear, free, x);
    Eigen::VectorXd pull = linear - gram * x;
    pull(free).setZero();
    Eigen::Index strongest = 0;
    if (pull.maxCoeff(&strongest) <= negligible) break;
    free.push_back(strongest);
  }
  return x;
}

}  // namespace pitchforge
