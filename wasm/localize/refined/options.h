#pragma once

#include "linalg/types.h"

namespace qm {

// Every tuned number of the refined method. docs/method.md says what they were tuned on.
struct RefinedOptions {
  // Each step can be switched off, for the ablation.
  bool whiten_time = true;
  bool relocate = true;
  bool model_error = true;

  // The noise in time.
  double lead = 0.25;       // s before the window, and
  double trail = 0.05;      // s after it, that are looked at with it
  double end_decay = 0.01;  // s, over which the ends of that stretch are not trusted
  // Hz. Above the first, mains hum and muscles are as coherent as a source, so the data fade out.
  double fading = 80;
  double fastest = 200;
  double stop_band_floor = 0.3;  // the least noise power that is believed, over the pass band's

  // The time courses.
  double shortest_packet = 0.004;  // s, σ; each further length is twice the last
  double longest_packet = 0.13;
  double fastest_rhythm = 45;   // Hz, of long packets
  double half_emphasis = 0.01;  // a pattern with this share of a typical field counts half
  // In noise variances. Fast packets are many and evoked responses slow, so the first packet of a
  // course pays for each factor of e in its frequency beyond the free one. Each further one pays a
  // fixed price.
  double free_speed = 15;  // Hz
  double speed_price = 30;
  double packet_price = 12;
  double chance_prominence = 4.5;  // in standard deviations: what the best packet has by chance
  Index contenders = 32;           // packets that are tried with every dipole, of those that are
  double contender_margin = 40;    // at most this far behind the strongest
  double least_trust = 0.5;

  // The noise in space.
  double chance_variance = 3;   // of a direction; what it has beyond that is background activity
  Index reached_patterns = 64;  // beyond these, a column holds nothing but noise
  // Eyes always move, so this share of their field is all that MEG is trusted with. Electrodes
  // cannot tell the eyes from the frontal cortex, and would lose that too.
  double eye_trust = 0.2;

  // The sources.
  double tangential_spread = 0.3;  // of a moment, over its size along the normal
  double turning = 0.05;         // a current keeps its direction, but for this share of its moment
  double displacement = 0.0017;  // m: σ on each axis of where a source seems to be, from its point
  double eeg_displacement = 0.004;  // m: what the skull adds to that in a region, without MEG
  double field_error = 0.02;        // the part of a field that no displacement explains
  double extent_error = 0.035;      // and what a real source's extent adds to that

  // The count.
  Index most_sources = 8;
  double source_cost = 10;  // evidence: about the most that is found in what sources leave
  // s. The first source must also beat the background's strongest event, of which a window holds
  // one for each stretch of this length.
  double event_length = 0.1;
  double eye_cost = 60;  // and it pays this times the squared share of its field that eyes make
  // Drifts are as dipolar as a response, and too slow for an epoch to show how large they usually
  // are. So a source pays more, by the fourth power of its course's share below this frequency.
  double drift_cost = 80;
  double clear_of_drift = 10;     // times the energy of averages with random signs, and it need not
  double drift_speed = 3;         // Hz
  double spurious_share = 0.006;  // of the other sources' evidence, that a new one pays too
  double count_temperature = 6;   // evidence is divided by it, since real noise has heavy tails
  // A source that hides beside another leaves no evidence, so one more always keeps these odds.
  double hidden_odds = 0.15;
};

}  // namespace qm
