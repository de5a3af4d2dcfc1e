#include "linalg/order.h"
#include "qubo/solvers.h"
#include "support/random.h"

namespace qm {
namespace {

// Temperatures, as shares of what the best single template explains.
constexpr double kHot = 3e-2;
constexpr double kCold = 3e-5;
constexpr Index kNobody = -1;

class Walker {
 public:
  Walker(const Qubo& qubo, std::uint32_t seed)
      : qubo_(&qubo),
        linear_(qubo.padded_linear()),
        costs_(linear_.size()),
        weights_(linear_.size()),
        random_(seed, Stream::kAnnealing) {}

  const Indices& support() const { return support_; }

  // Random members for all but the last place, which the first move fills.
  void restart() {
    support_.clear();
    while (std::ssize(support_) < qubo_->target_count() - 1) {
      const Index i = random_.below(qubo_->size());
      if (!contains(support_, i)) support_.push_back(i);
    }
  }

  // Redraws a place, which may come out empty. The place after the last adds a source.
  void redraw(Index place, double temperature) {
    if (place < std::ssize(support_)) support_.erase(support_.begin() + place);
    const Index drawn = draw(temperature);
    if (drawn != kNobody) support_.insert(support_.begin() + place, drawn);
  }

  // Descends until no relocation, addition or removal lowers the energy.
  void quench() {
    for (double before = std::numeric_limits<double>::infinity();
         qubo_->energy(support_) < before;) {
      before = qubo_->energy(support_);
      for (Index place = 0; place <= std::ssize(support_); ++place) redraw(place, 0);
    }
  }

 private:
  // Fills costs_ with the energy of adding each candidate, and returns the lowest.
  float price() {
    costs_ = linear_;
    for (const Index member : support_) {
      const float* row = qubo_->row(member);
      for (Index j = 0; j < costs_.size(); j += kLanes)
        store(&costs_[j], load(&costs_[j]) + load(row + j));
    }
    for (const Index member : support_) costs_[member] = 1e30F;
    Lanes low = splat(1e30F);
    for (Index j = 0; j < costs_.size(); j += kLanes) low = min(low, load(&costs_[j]));
    return std::min({low[0], low[1], low[2], low[3]});
  }

  // A candidate, or nobody at no cost, with probability ∝ exp(−cost / T).
  Index draw(double temperature) {
    const float lowest = price();
    if (temperature == 0) {
      return lowest < 0 ? std::find(costs_.begin(), costs_.end(), lowest) - costs_.begin()
                        : kNobody;
    }
    const float floor = std::min(lowest, 0.F);
    const auto beta = static_cast<float>(1 / temperature);
    Lanes total{};
    for (Index j = 0; j < costs_.size(); j += kLanes) {
      const Lanes weight = exp_negative((floor - load(&costs_[j])) * beta);
      store(&weights_[j], weight);
      total += weight;
    }
    double left = (1 - random_.uniform()) * (sum(total) + std::exp(floor * beta));
    for (Index j = 0; j < qubo_->size(); ++j) {
      left -= weights_[j];
      if (left <= 0) return j;
    }
    return kNobody;
  }

  const Qubo* qubo_;
  VectorF linear_;
  VectorF costs_;
  VectorF weights_;
  Random random_;
  Indices support_;
};

}  // namespace

Solution anneal_by_relocation(const Qubo& qubo, const SolverOptions& options, std::uint32_t seed,
                              const Progress& progress) {
  const double scale = std::max(qubo.data_terms().cwiseAbs().maxCoeff(), 1e-20);
  const Index reads = options.fast_reads * qubo.target_count();
  Walker walker(qubo, seed);
  Solution solution;
  for (Index read = 0; read < reads; ++read) {
    if (read % 16 == 0)
      progress.report("Annealing", static_cast<double>(read), static_cast<double>(reads));
    const auto record = [&](double temperature) {
      if (!options.record || read > 0) return;
      solution.steps.push_back({temperature, qubo.energy(walker.support()), walker.support()});
    };
    walker.restart();
    Index place = std::ssize(walker.support());
    for (Index step = 0; step < options.fast_steps; ++step) {
      const double temperature = scale * geometric(kHot, kCold, step, options.fast_steps);
      walker.redraw(place, temperature);
      place = place < std::ssize(walker.support()) ? place + 1 : 0;
      record(temperature);
    }
    walker.quench();
    record(scale * kCold);
    solution.read_energies.push_back(solution.offer(qubo, walker.support()));
  }
  return solution;
}

}  // namespace qm
