// SPDX-License-Identifier: MPL-2.0
// Problems of robotics, vision and mathematical programming.

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "problems/assembler.h"
#include "problems/problems.h"
#include "problems/random.h"
#include "problems/springs.h"

namespace dagchol::bench {
namespace {

constexpr int kCameraUnknowns = 9;
constexpr int kPointUnknowns = 3;

/// The cameras stand in a ring, and those that see one point lie within a quarter of it.
std::vector<int> observers(int cameras, Random& random) {
  constexpr std::size_t kViews = 5;
  const int first = random.below(cameras);
  std::vector<int> chosen;
  while (chosen.size() < kViews) {
    const int camera = (first + random.below(cameras / 4)) % cameras;
    if (std::find(chosen.begin(), chosen.end(), camera) == chosen.end()) chosen.push_back(camera);
  }
  return chosen;
}

/// The derivatives of an image point's two coordinates.
template <int Unknowns>
Eigen::Matrix<double, 2, Unknowns> jacobian(Random& random) {
  Eigen::Matrix<double, 2, Unknowns> result;
  for (int entry = 0; entry < result.size(); ++entry) result(entry) = random.between(-1.0, 1.0);
  return result;
}

/// Between 2^-exponent and 2^exponent. Powers of two are the same in every mathematical library.
double spreadOver(int exponent, Random& random) {
  const int power = random.below(2 * exponent) - exponent;
  return std::ldexp(random.between(1.0, 2.0), power);
}

}  // namespace

LowerMatrix poseGraph(int poses) {
  constexpr int kStreetLength = 4;
  constexpr std::array<std::array<int, 2>, 4> kHeadings{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  // The town wraps around, and is so large that a place on its streets is passed about twice.
  const int side = kStreetLength * (1 + static_cast<int>(std::sqrt(poses)) / kStreetLength);
  std::vector<int> lastVisit(side * side, -1);
  Random random(poses);
  Edges edges;
  for (int pose = 0, x = 0, y = 0, heading = 0; pose < poses; ++pose) {
    if (pose > 0) edges.emplace_back(pose - 1, pose);
    const int earlier = std::exchange(lastVisit[x + side * y], pose);
    if (earlier >= 0) edges.emplace_back(earlier, pose);
    if (pose % kStreetLength == 0) heading = (heading + 3 + random.below(3)) % 4;
    x = (x + side + kHeadings[heading][0]) % side;
    y = (y + side + kHeadings[heading][1]) % side;
  }
  return springNetwork(poses, 6, edges);
}

LowerMatrix bundleAdjustment(int cameras, int points) {
  constexpr double kDamping = 1e-2;
  const int firstPoint = kCameraUnknowns * cameras;
  Random random(cameras);
  Assembler assembler(firstPoint + kPointUnknowns * points);
  Eigen::MatrixXd cameraBlocks = Eigen::MatrixXd::Zero(kCameraUnknowns, firstPoint);
  Eigen::MatrixXd pointBlocks = Eigen::MatrixXd::Zero(kPointUnknowns, kPointUnknowns * points);
  for (int point = 0; point < points; ++point) {
    for (const int camera : observers(cameras, random)) {
      const auto byCamera = jacobian<kCameraUnknowns>(random);
      const auto byPoint = jacobian<kPointUnknowns>(random);
      cameraBlocks.middleCols<kCameraUnknowns>(kCameraUnknowns * camera) += byCamera.transpose().lazyProduct(byCamera);
      pointBlocks.middleCols<kPointUnknowns>(kPointUnknowns * point) += byPoint.transpose().lazyProduct(byPoint);
      assembler.addBlock(firstPoint + kPointUnknowns * point, kCameraUnknowns * camera,
                         byPoint.transpose().lazyProduct(byCamera));
    }
  }
  assembler.addDiagonalBlocks(0, cameraBlocks);
  assembler.addDiagonalBlocks(firstPoint, pointBlocks);
  assembler.addToDiagonal(kDamping);
  return assembler.matrix();
}

LowerMatrix stages(int count, int order) {
  Edges edges;
  for (int stage = 1; stage < count; ++stage) edges.emplace_back(stage - 1, stage);
  return springNetwork(count, order, edges);
}

LowerMatrix transport(int side) {
  const int flows = side * side;
  Random random(side);
  Assembler assembler(flows + 2 * side - 1);
  for (int flow = 0; flow < flows; ++flow) {
    assembler.add(flow, flow, spreadOver(20, random));
    assembler.add(flows + flow / side, flow, 1.0);
    // The last sink's balance follows from the others.
    if (flow % side + 1 < side) assembler.add(flows + side + flow % side, flow, 1.0);
  }
  return assembler.matrix();
}

LowerMatrix borderedDiagonal(int size) {
  Random random(size);
  Assembler assembler(size + 1);
  for (int unknown = 0; unknown < size; ++unknown) {
    assembler.add(unknown, unknown, spreadOver(10, random));
    assembler.add(size, unknown, 1.0);
  }
  assembler.add(size, size, -1e-8);
  return assembler.matrix();
}

}  // namespace dagchol::bench
