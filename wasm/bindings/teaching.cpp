#include "bindings/teaching.h"

#include "head/eeg_gain.h"
#include "linalg/dense.h"
#include "linalg/order.h"
#include "qubo/quantum.h"

namespace qm::js {

val anneal_quantum(const val& arguments) {
  constexpr Index kFrames = 21;
  constexpr Index kLevels = 4;
  const Vector linear = to_matrix(arguments["linear"], 1).transpose();
  const QuantumAnnealer annealer(linear, to_matrix(arguments["couplings"], linear.size()));
  const Vector moments = Vector::LinSpaced(kFrames, 0, 1);
  return object(
      {{"lowestState", val(annealer.lowest_state())},
       {"levels", array(moments, [&](double s) { return numbers(annealer.levels(s, kLevels)); })},
       {"runs", array(to_vector<double>(arguments["durations"]), [&](double duration) {
          const QuantumAnnealer::Run run = annealer.anneal(duration, kFrames);
          return object(
              {{"duration", val(duration)},
               {"chance", numbers(run.chance)},
               {"on", array(run.on.colwise(), [](const Vector& on) { return numbers(on); })}});
        })}});
}

val potentials_of(const TemplateHead& head, const val& arguments) {
  const Montage& system = head.montages.front();
  // The 10-05 system's own places have a longer name, or one that ends in h.
  Indices coarse = first_indices(std::ssize(system.electrodes));
  std::erase_if(coarse, [&](Index e) {
    return system.electrodes[e].size() > 3 || system.electrodes[e].ends_with('h') ||
           system.positions(2, e) < 0;
  });
  const Points electrodes = system.positions(Eigen::indexing::all, coarse);
  const Points positions = to_matrix(arguments["positionsMm"], 3, kMillimetre);
  const Matrix orientations = to_matrix(arguments["orientations"], 3);
  const Blocks gain = eeg_gain(electrodes, fit_sphere(electrodes), positions, {});
  return object({{"electrodesMm", array(electrodes.colwise(),
                                        [](const Vec3& at) { return numbers(at, kMillimetre); })},
                 {"fields", array(first_indices(positions.cols()), [&](Index s) {
                    const Vector field =
                        times(gain.block(s), orientations.col(s)) * kNanoAmpereMetre;
                    return numbers(field.array() - field.mean());
                  })}});
}

}  // namespace qm::js
