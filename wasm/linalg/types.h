#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <vector>

namespace qm {

using Eigen::Index;
using Indices = std::vector<Index>;
using Matrix = Eigen::MatrixXd;
using MatrixF = Eigen::MatrixXf;
using Vector = Eigen::VectorXd;
using VectorF = Eigen::VectorXf;
using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;
using Points = Eigen::Matrix3Xd;  // one column for each point
using Transform = Eigen::Affine3d;

}  // namespace qm
