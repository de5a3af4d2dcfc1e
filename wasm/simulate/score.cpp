#include "simulate/score.h"

#include <limits>

namespace qm {
namespace {

constexpr double kCountPenalty = 0.05;

// The Hungarian method by shortest augmenting paths, for no more rows than columns. Returns the row
// of each column, or −1.
Indices assign(const Matrix& costs) {
  const Index root = costs.cols();  // a spare column, from which each path starts
  Indices owner(root + 1, -1);
  Vector row_price = Vector::Zero(costs.rows());
  Vector column_price = Vector::Zero(root + 1);
  for (Index row = 0; row < costs.rows(); ++row) {
    owner[root] = row;
    Vector slack = Vector::Constant(root + 1, std::numeric_limits<double>::infinity());
    Indices reached_from(root + 1, root);
    std::vector<bool> visited(root + 1);
    Index column = root;
    while (owner[column] >= 0) {
      visited[column] = true;
      Index next = -1;
      for (Index c = 0; c < root; ++c) {
        if (visited[c]) continue;
        const double cost = costs(owner[column], c) - row_price[owner[column]] - column_price[c];
        if (cost < slack[c]) {
          slack[c] = cost;
          reached_from[c] = column;
        }
        if (next < 0 || slack[c] < slack[next]) next = c;
      }
      const double step = slack[next];
      for (Index c = 0; c <= root; ++c) {
        if (visited[c]) row_price[owner[c]] += step;
        (visited[c] ? column_price[c] : slack[c]) -= step;
      }
      column = next;
    }
    for (; column != root; column = reached_from[column])
      owner[column] = owner[reached_from[column]];
  }
  owner.pop_back();
  return owner;
}

}  // namespace

Score score(const Points& truth, const Points& estimate) {
  Matrix distances(truth.cols(), estimate.cols());
  for (Index e = 0; e < estimate.cols(); ++e)
    distances.col(e) = (truth.colwise() - estimate.col(e)).colwise().norm();
  const bool fewer_true = truth.cols() <= estimate.cols();
  const Indices owner = assign(fewer_true ? distances : Matrix(distances.transpose()));

  Score result{.error =
                   kCountPenalty * static_cast<double>(std::abs(truth.cols() - estimate.cols()))};
  for (Index column = 0; column < std::ssize(owner); ++column) {
    if (owner[column] < 0) continue;
    Pair& pair = result.pairs.emplace_back(fewer_true ? Pair{owner[column], column}
                                                      : Pair{column, owner[column]});
    pair.distance = distances(pair.truth, pair.estimate);
    result.error += pair.distance;
    result.hit10 += pair.distance <= 0.01 ? 1 : 0;
    result.hit20 += pair.distance <= 0.02 ? 1 : 0;
  }
  if (truth.cols() == 0) return {result.error, 1, 1, {}};
  for (double* total : {&result.error, &result.hit10, &result.hit20})
    *total /= static_cast<double>(truth.cols());
  return result;
}

}  // namespace qm
