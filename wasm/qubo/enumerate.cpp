#include "qubo/solvers.h"
#include "support/error.h"

namespace qm {
namespace {

// About ten seconds' work: five sources among 300 candidates fit, six do not.
constexpr double kMostSupports = 3e10;

// Depth-first over ascending supports. Each level holds the cost of adding any later candidate, so
// the last member is found by one vector pass.
class Search {
 public:
  Search(const Qubo& qubo, Index smallest, Index largest, const Progress& progress)
      : qubo_(&qubo),
        progress_(&progress),
        smallest_(smallest),
        costs_(qubo.padded_size(), largest) {
    costs_.col(0) = qubo.padded_linear();
  }

  Solution run() {
    if (smallest_ == 0) best_.offer(*qubo_, {});
    extend(0, 0);
    return best_;
  }

 private:
  // Single precision picks out the contenders; their energies are then compared exactly.
  bool contends(double energy) const {
    return energy < best_.energy + 1e-5 * std::abs(best_.energy);
  }

  void extend(Index first, double energy) {
    const Index level = std::ssize(chosen_);
    const float* costs = costs_.col(level).data();
    for (Index i = first; i < qubo_->size(); ++i) {
      if (level == 0 && costs_.cols() > 3) {
        progress_->report("Enumerating", static_cast<double>(i),
                          static_cast<double>(qubo_->size()));
      }
      const double with_i = energy + costs[i];
      chosen_.push_back(i);
      if (level + 1 >= smallest_ && contends(with_i)) best_.offer(*qubo_, chosen_);
      if (level + 1 < costs_.cols()) {
        const float cheapest = price_after(i, level);
        if (level + 2 < costs_.cols() || contends(with_i + cheapest)) extend(i + 1, with_i);
      }
      chosen_.pop_back();
    }
  }

  // Fills the next level for the candidates after i, and returns a lower bound of their costs.
  float price_after(Index i, Index level) {
    const float* row = qubo_->row(i);
    const float* from = costs_.col(level).data();
    float* to = costs_.col(level + 1).data();
    Lanes low = splat(1e30F);
    for (Index j = (i + 1) / kLanes * kLanes; j < costs_.rows(); j += kLanes) {
      const Lanes cost = load(from + j) + load(row + j);
      store(to + j, cost);
      if (j > i) low = min(low, cost);
    }
    float cheapest = std::min({low[0], low[1], low[2], low[3]});
    for (Index j = i + 1; j % kLanes != 0; ++j) cheapest = std::min(cheapest, to[j]);
    return cheapest;
  }

  const Qubo* qubo_;
  const Progress* progress_;
  Index smallest_;
  MatrixF costs_;
  Indices chosen_;
  Solution best_;
};

}  // namespace

Solution enumerate(const Qubo& qubo, Index smallest, Index largest, const Progress& progress) {
  largest = std::min(largest, qubo.size());
  double supports = 1;
  for (Index m = 0; m < largest; ++m) {
    supports *= static_cast<double>(qubo.size() - m) / static_cast<double>(m + 1);
    if (supports <= kMostSupports) continue;
    throw InputError("Enumerating up to ", largest, " sources among ", qubo.size(),
                     " candidates would take too long. Use the fast solver, or fewer candidates.");
  }
  Solution solution = Search(qubo, smallest, largest, progress).run();
  if (smallest == 0) solution.proven_up_to = largest;
  return solution;
}

}  // namespace qm
