#pragma once

#include <Eigen/Core>

namespace pitchforge {

/// The x >= 0 that minimises `0.5 x' gram x - linear' x`, by Lawson and Hanson's active sets. It ends the
/// sooner the nearer `start` is.
[[nodiscard]] Eigen::VectorXd minimize_nonnegative(const Eigen::MatrixXd& gram, const Eigen::VectorXd& linear,
                                                   Eigen::VectorXd start);

}  // namespace pitchforge
