#include "qubo/plain_method.h"

#include "linalg/dense.h"
#include "linalg/order.h"

namespace qm {
namespace {

// ⟨A, B⟩
double frobenius(const Matrix& a, const Matrix& b) { return a.cwiseProduct(b).sum(); }

// The end of section 3.3. A group's priority falls with its place in a list, and the highest
// counts. Ties go by sᵢ(Y), and so do the groups that no list holds.
Indices by_priority(const std::vector<Indices>& lists, const VectorF& initial_scores) {
  Vector priority = Vector::Zero(initial_scores.size());
  for (const Indices& list : lists) {
    for (Index place = 0; place < std::ssize(list); ++place) {
      const double own = 1 - static_cast<double>(place) / static_cast<double>(list.size());
      priority[list[place]] = std::max(priority[list[place]], own);
    }
  }
  Indices groups = top(initial_scores, initial_scores.size());
  std::stable_sort(groups.begin(), groups.end(),
                   [&](Index a, Index b) { return priority[a] > priority[b]; });
  return groups;
}

}  // namespace

PlainMethod::PlainMethod(const Gain& gain, Matrix data, Index peak, Index target_count,
                         const QuboOptions& options)
    : gain_(&gain), y_(std::move(data)), peak_(peak), k_(target_count), options_(options) {}

// Equation (8), with the depth weights and the ridge of section 3.2: the field G B for the B that
// minimises ‖target − G B‖² + α ‖B‖², where G holds the groups' blocks side by side.
Matrix PlainMethod::fit(const Indices& groups, const Matrix& target) const {
  Matrix g(target.rows(), 3 * std::ssize(groups));
  for (Index i = 0; i < std::ssize(groups); ++i) {
    const Matrix block = gain_->block(groups[i]);
    g.middleCols<3>(3 * i) = block / std::pow(block.norm(), options_.ridge.depth_exponent);
  }
  const auto columns = static_cast<double>(gain_->columns * std::ssize(groups));
  const double alpha = options_.ridge.eta * g.squaredNorm() / columns;
  Matrix normal = inner(g, g);
  normal.diagonal().array() += alpha;
  return times(g, solve_symmetric(normal, inner(g, target)));
}

// Equation (9): sᵢ(R), the root of the energy that each group alone takes out of R.
VectorF PlainMethod::scores(const Indices& groups, const Matrix& residual) const {
  VectorF values(std::ssize(groups));
  for (Index i = 0; i < values.size(); ++i) {
    const Matrix left = residual - fit({groups[i]}, residual);
    values[i] =
        static_cast<float>(std::sqrt(std::max(residual.squaredNorm() - left.squaredNorm(), 0.0)));
  }
  return values;
}

// Equation (11): what a joint fit of the seeds leaves of Y.
Matrix PlainMethod::residual_after(const Indices& seeds) const { return y_ - fit(seeds, y_); }

Indices PlainMethod::screen() const {
  const ScreeningOptions& screening = options_.screening;
  const Indices groups = first_indices(gain_->sources());
  const VectorF initial_scores = scores(groups, y_);
  std::vector<Indices> lists{top(initial_scores, screening.first_list)};

  Indices seeds;
  Matrix residual = y_;
  for (Index round = 0; round < screening.rounds; ++round) {
    // Equation (10).
    const VectorF combined = scores(groups, residual) + static_cast<float>(screening.peak_weight) *
                                                            scores(groups, residual.col(peak_));
    lists.push_back(top(combined, screening.round_list));
    seeds.push_back(best_unused(top(combined, combined.size()), seeds));
    residual = residual_after(seeds);
  }

  Indices candidates = by_priority(lists, initial_scores);
  candidates.resize(std::min(screening.budget, gain_->sources()));
  return candidates;
}

std::vector<Matrix> PlainMethod::templates(const Indices& candidates) const {
  const Index count = std::ssize(candidates);
  std::vector<Matrix> made(count);
  Indices seeds;
  Matrix residual = y_;  // equation (12)
  // Equations (14) and (15): a candidate keeps the first fit that it is given.
  const auto assign = [&](Index c) {
    if (made[c].size() == 0) made[c] = fit({candidates[c]}, residual);
  };

  for (Index round = 0; round < std::min(k_, count); ++round) {  // equation (13)
    Indices ranked;
    for (const Index c : top(scores(candidates, residual), count)) {
      if (std::ssize(ranked) < options_.templates_per_round) assign(c);
      ranked.push_back(candidates[c]);
    }
    seeds.push_back(best_unused(ranked, seeds));
    residual = residual_after(seeds);
  }
  for (Index c = 0; c < count; ++c) assign(c);
  return made;
}

// Equation (22): qᵢ, by how much template i alone changes the misfit.
Vector PlainMethod::data_terms(const std::vector<Matrix>& templates) const {
  Vector q(std::ssize(templates));
  for (Index i = 0; i < q.size(); ++i)
    q[i] = templates[i].squaredNorm() - 2 * frobenius(y_, templates[i]);
  return q;
}

// λ of equation (23), or for no-k γ of equation (33).
double PlainMethod::penalty_weight(const std::vector<Matrix>& templates) const {
  const PenaltyOptions& penalty = options_.penalty;
  const bool is_no_k = penalty.cardinality == Cardinality::kNone;
  return (is_no_k ? penalty.sparsity_factor : penalty.count_factor) *
         median(data_terms(templates).cwiseAbs());
}

// Equation (17), or for no-k equation (32).
double PlainMethod::objective(const std::vector<Matrix>& templates, const Indices& support) const {
  Matrix predicted = Matrix::Zero(y_.rows(), y_.cols());
  for (const Index i : support) predicted += templates[i];    // equation (16)
  const auto selected = static_cast<double>(support.size());  // equation (18)
  const double penalty = options_.penalty.cardinality == Cardinality::kNone
                             ? selected
                             : std::pow(selected - static_cast<double>(k_), 2);
  return (y_ - predicted).squaredNorm() + penalty_weight(templates) * penalty;
}

PlainMethod::Coefficients PlainMethod::coefficients(const std::vector<Matrix>& templates) const {
  const bool is_no_k = options_.penalty.cardinality == Cardinality::kNone;
  const double gamma = is_no_k ? penalty_weight(templates) : 0;
  const double lambda = is_no_k ? 0 : penalty_weight(templates);
  const Index count = std::ssize(templates);

  // Equation (20).
  const Vector a = data_terms(templates).array() + lambda * static_cast<double>(1 - 2 * k_) + gamma;
  // Equation (21).
  Matrix b = Matrix::Zero(count, count);
  for (Index i = 0; i < count; ++i) {
    for (Index j = i + 1; j < count; ++j)
      b(i, j) = b(j, i) = 2 * frobenius(templates[i], templates[j]) + 2 * lambda;
  }
  return {a, b};
}

}  // namespace qm
