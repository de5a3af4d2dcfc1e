// What every method is given.
#pragma once

#include "localize/model.h"

namespace qm {

struct WindowOptions {
  std::optional<double> from;  // s
  std::optional<double> to;
  double length = 0.08;  // around the peak, where neither end is given
  bool remove_artefacts = true;
};

struct Window {
  Index first = 0;
  Index last = 0;
  Index peak = 0;  // of the whitened global field power

  Index size() const { return last - first + 1; }
  Matrix of(const Matrix& data) const { return data.middleCols(first, size()); }
};

struct Problem {
  const Model* model = nullptr;
  Response response;  // whitened, and without artefacts: rank × samples
  Window window;
  Diagnostics diagnostics;
  // Those of the response as it was given, on the channels, if it has any.
  const std::vector<MatrixF>* noise_averages = nullptr;
  Cache cache;  // products with the window, which the methods of one trial share

  Matrix windowed() const { return window.of(response.data); }
};

// `response` has the model's channels. With `whole_response`, the default window is all of t ≥ 0.
Problem make_problem(const Model& model, const Response& response, const WindowOptions& options,
                     bool whole_response = false);

}  // namespace qm
