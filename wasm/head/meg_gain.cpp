#include "head/meg_gain.h"

#include "head/name_index.h"
#include "linalg/order.h"
#include "support/error.h"

namespace qm {
namespace {

constexpr double kMu0Over4Pi = 1e-7;

// Every coil's integration points, in head coordinates.
class Coils {
 public:
  Coils(const std::vector<Channel>& channels, const Transform& device_to_head,
        const CoilShapes& shapes) {
    for (const Channel& channel : channels) {
      const auto shape = shapes.find(channel.coil);
      if (shape == shapes.end()) {
        throw InputError("Channel ", channel.name, " has the unknown coil type ", channel.coil,
                         ". Give a forward solution for this recording.");
      }
      for (Index p = 0; p < shape->second.points.cols(); ++p) {
        const Vec3 point = channel.axes * shape->second.points.col(p) + channel.position;
        const Vec3 area = channel.axes * shape->second.areas.col(p);
        points_.push_back(
            {splat(device_to_head * point), splat(kMu0Over4Pi * (device_to_head.linear() * area))});
      }
      ends_.push_back(points_.size());
    }
  }

  Index count() const { return std::ssize(ends_); }

  // Biot and Savart: a dipole Q gives Q · (d × area) / ‖d‖³ at the offset d.
  void add_primary_field(const Lanes3& dipoles, Panel out) const {
    std::size_t p = 0;
    for (std::size_t coil = 0; coil < ends_.size(); ++coil) {
      Lanes3 total{};
      for (; p < ends_[coil]; ++p) {
        const Lanes3 d = points_[p].position - dipoles;
        const Lanes squared = dot(d, d);
        total += cross(d, points_[p].area) * (1 / (squared * sqrt(squared)));
      }
      out[coil] += total;
    }
  }

 private:
  struct Point {
    Lanes3 position;
    Lanes3 area;
  };
  std::vector<Point> points_;
  std::vector<std::size_t> ends_;
};

// nodes × coils: from infinite-medium potentials at the nodes to the volume currents' field.
MatrixF volume_transfer(const Coils& coils, const Conductor& conductor) {
  const Index nodes = conductor.nodes.cols();
  Matrix readings(round_up(nodes, kLanes), coils.count());
  std::vector<Lanes3> field(coils.count());
  for (Index first = 0; first < nodes; first += kLanes) {
    std::fill(field.begin(), field.end(), Lanes3{});
    coils.add_primary_field(four_points(conductor.nodes, first), field);
    const Lanes3 currents = four_points(conductor.currents, first);
    for (Index coil = 0; coil < coils.count(); ++coil) {
      const Lanes reading = dot(field[coil], currents);
      for (Index lane = 0; lane < kLanes; ++lane) readings(first + lane, coil) = reading[lane];
    }
  }
  const Blocks packed =
      project(Blocks::from_columns(readings.topRows(nodes)), Factor(conductor.potentials));
  return packed.columns(first_indices(packed.count())).leftCols(coils.count()).cast<float>();
}

// d / ‖d‖³ from each dipole to each node.
Blocks free_potentials(const Points& nodes, const Points& positions) {
  Blocks potentials(positions.cols(), nodes.cols());
  for (Index p = 0; p < potentials.panels(); ++p) {
    const Lanes3 dipoles = four_points(positions, p * kLanes);
    for (Index n = 0; n < nodes.cols(); ++n) {
      const Lanes3 d = splat(nodes.col(n)) - dipoles;
      const Lanes squared = dot(d, d);
      potentials.panel(p)[n] = d * (1 / (squared * sqrt(squared)));
    }
  }
  return potentials;
}

Blocks uncompensated_gain(const Coils& coils, const Conductor& conductor, const Points& positions,
                          const Progress& progress) {
  constexpr Index kBatch = 128;  // sources whose potentials are held at once
  const Factor transfer(volume_transfer(coils, conductor));
  Blocks gain(positions.cols(), coils.count());
  for (Index first = 0; first < gain.count(); first += kBatch) {
    progress.report("Computing the gain", static_cast<double>(first),
                    static_cast<double>(gain.count()));
    const Points batch = positions.middleCols(first, std::min(kBatch, gain.count() - first));
    const Blocks volume = project(free_potentials(conductor.nodes, batch), transfer);
    for (Index p = 0; p < volume.panels(); ++p) {
      const Panel total = gain.panel(first / kLanes + p);
      std::copy_n(volume.panel(p).begin(), total.size(), total.begin());
      coils.add_primary_field(four_points(batch, p * kLanes), total);
    }
  }
  return gain;
}

// Appends the references to `channels`, and returns the mixture of all that each channel reads.
MatrixF add_references(std::vector<Channel>& channels, const MeasurementInfo& info) {
  const int grade = channels.front().grade;
  const auto missing = [grade] {
    return InputError(
        "The channels are compensated to grade ", grade, ", but the reference channels ",
        "or their weights are missing. Keep them in the file, or give a forward solution.");
  };
  const auto compensation =
      std::find_if(info.compensations.begin(), info.compensations.end(),
                   [grade](const Compensation& c) { return c.grade == grade; });
  if (compensation == info.compensations.end()) throw missing();

  const Index count = std::ssize(channels);
  MatrixF mixture = MatrixF::Identity(count + compensation->weights.cols(), count);
  const NameIndex rows(compensation->channels);
  for (Index c = 0; c < count; ++c) {
    if (const auto row = rows.find(channels[c].name)) {
      mixture.col(c).tail(compensation->weights.cols()) =
          -compensation->weights.row(*row).cast<float>();
    }
  }
  const NameIndex all(names_of(info.channels));
  for (const std::string& name : compensation->references) {
    const auto reference = all.find(name);
    if (!reference) throw missing();
    channels.push_back(info.channels[*reference]);
  }
  return mixture;
}

}  // namespace

Blocks meg_gain(const std::vector<Channel>& channels, const MeasurementInfo& info,
                const Transform& device_to_head, const CoilShapes& shapes,
                const Conductor& conductor, const Points& positions, const Progress& progress) {
  std::vector<Channel> all = channels;
  const MatrixF mixture = channels.front().grade == 0 ? MatrixF() : add_references(all, info);
  Blocks gain =
      uncompensated_gain(Coils(all, device_to_head, shapes), conductor, positions, progress);
  if (mixture.size() == 0) return gain;
  return project(gain, Factor(mixture));
}

}  // namespace qm
